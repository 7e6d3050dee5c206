// spec: a vector stays in the store if a subscript is not proved to lie within it
// llvm has: stack.limit
GET "LIBHDR"
LET START() BE
$( LET v = VEC 3
   LET w = VEC 3
   w!0 := 1
   v!(w - v) := 2
   WRITEN(w!0); NEWLINE()
$)
