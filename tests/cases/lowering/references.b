// spec: an address that its callee only indexes is passed by reference, aliases and all
GET "LIBHDR"
GLOBAL $( total : FIRSTFREEGLOBAL $)
LET split(n, quotient, rest) BE !quotient, !rest := n / 5, n REM 5
LET bump(p) BE $( !p := !p + 1; total := total + 5 $)
LET add(v, n) = n < 0 -> 0, v!(n & 3) + add(v, n - 1) // remark: `add` takes this address by reference
LET START() BE
$( LET q, r = 0, 0
   LET v = VEC 3
   FOR i = 0 TO 3 DO v!i := i
   split(17, @q, @r)  // remark: `split` takes this address by reference
   total := 5
   bump(@total)       // remark: `bump` takes this address by reference
   WRITEN(q); WRITED(r, 2); WRITED(total, 3)
   WRITED(add(v, 3), 2) // remark: `add` takes this address by reference
   NEWLINE()
$)
