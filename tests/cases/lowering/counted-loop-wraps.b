// spec: standard 5.5: a loop that can be left goes on past the largest and the smallest number
// llvm lacks: for.endless
GET "LIBHDR"
LET START() BE
$( LET top, count, last = MAXINT + RDCH() + 1, 0, 0
   FOR i = top - 2 TO top DO $( count, last := count + 1, i; IF count = 5 BREAK $)
   WRITEN(count); WRITED(last = MININT + 1, 3)
   count := 0
   FOR i = -top + 1 TO -top - 1 BY -1 DO $( count, last := count + 1, i; IF count = 5 BREAK $)
   WRITED(count, 2); WRITED(last = MAXINT - 1, 3); NEWLINE()
$)
