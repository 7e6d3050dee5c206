// spec: under --checks, a loop that is vetted as a whole still stops at its one bad access
// needs: hosted
// flags: --checks
// exit: 70
// stderr: subscript 8 of the vector
// stderr: checked-loop.b:11
GET "LIBHDR"
LET fill(v, n) BE
   FOR i = 0 TO n DO
   $( LET square = i * i
      v!i := square
   $)
LET START() BE
$( LET v = GETVEC(7)
   fill(v, 7)
   WRITEN(v!7); NEWLINE()
   fill(v, 8)
$)
