// spec: cells that are never assigned are folded, and calls through them are direct
// cell-ir has: call twice(21)
// cell-ir lacks: factor
GET "LIBHDR"
GLOBAL $( twice : FIRSTFREEGLOBAL $)
STATIC $( factor = 2; seven = 7 $)
LET twice(n) = factor * n
LET START() BE
$( LET half = 21
   WRITEN(twice(half)); WRCH('*S'); WRITEN(seven); NEWLINE()
$)
