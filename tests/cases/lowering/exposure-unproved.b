// spec: an address that cannot be followed exposes every variable global
GET "LIBHDR"
GLOBAL $( x : 100; far : 140 $)
LET START() BE
$( LET box = GETVEC(0)
   x, far := 1, 2
   !box := @x         // remark: `x` stays in memory because of `@x`; `far` stays in memory because of `@x`
   box!0!40 := 9
   WRITEN(x); WRITED(far, 2); NEWLINE()
$)
