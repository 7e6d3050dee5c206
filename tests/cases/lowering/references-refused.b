// spec: no reference is passed to a callee that looks at the address, or beyond the object
GET "LIBHDR"
LET pair(p) BE p!0, p!1 := 5, 6
LET same(p, q) = p = q
LET START() BE
$( LET x, y = 0, 0
   pair(@x)           // remark: `x` stays; `y` stays
   WRITEN(x); WRITED(y, 2)
   $( LET z = 0
      WRITED(same(@z, @z), 3) // remark: `z` stays
   $)
   NEWLINE()
$)
