// spec: a loop that can only end at its limit is one whose rounds LLVM can count
// llvm has: for.endless
GET "LIBHDR"
LET START() BE
$( LET n, sum = 100 + RDCH(), 0
   LET v = GETVEC(n)
   FOR i = 0 TO n DO v!i := i
   FOR i = 0 TO n DO sum := sum + v!i
   WRITEN(sum); NEWLINE()
$)
