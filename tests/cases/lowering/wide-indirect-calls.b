// spec: a procedure value takes few or many arguments, and `@` of a parameter reaches them all
GET "LIBHDR"
STATIC $( chosen = 0 $)
LET first(a) = a
LET eight(a, b, c, d, e, f, g, h) = a + b + c + d + e + f + g + h
LET counted(n) = VALOF
$( LET sum = 0
   FOR i = 1 TO n DO sum := sum + (@n)!i // remark: `n` stays
   RESULTIS sum
$)
LET START() BE
$( chosen := first;   WRITEN(chosen(1, 2, 3, 4, 5, 6))
   chosen := eight;   WRITED(chosen(1, 2, 3, 4, 5, 6, 7, 8), 3)
   chosen := counted; WRITED(chosen(6, 1, 2, 3, 4, 5, 6), 3)
   WRITED(chosen(0), 2); NEWLINE()
$)
