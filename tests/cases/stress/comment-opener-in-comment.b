// spec: standard 3.5: a comment ends at its first closing symbol
// warning: 7
GET "LIBHDR"

LET START() BE
$( LET N = 1
   /* one more for each of tmp/*.o */
   N := N + 1
   // a comment of the other kind ends with */
   WRITEF("%N*N", N)
$)
