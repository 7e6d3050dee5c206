// spec: a cell that is assigned, by name or through a neighbour's address, is not folded
// cell-ir has: factor
// cell-ir lacks: call twice(
GET "LIBHDR"
GLOBAL $( twice : FIRSTFREEGLOBAL $)
STATIC $( before = 0; factor = 2 $)
LET twice(n) = factor * n
LET five() = 5
LET show() BE $( WRITEN(twice(21)); WRCH(twice = five -> '*N', '*S') $)
LET START() BE
$( show();
   (@before)!1 := 3
   show()
   twice := five
   show()
$)
