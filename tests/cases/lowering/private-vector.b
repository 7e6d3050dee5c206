// spec: a small vector whose subscripts are all proved has no place in the store
// llvm lacks: stack.limit
GET "LIBHDR"
LET START() BE
$( LET v, sum = 0, 0
   $( LET squares = VEC 3
      FOR i = 0 TO 3 DO squares!i := i * i
      FOR i = 0 TO 3 DO sum := sum + squares!((i + RDCH()) & 3)
   $)
   WRITEN(sum + v); NEWLINE()
$)
