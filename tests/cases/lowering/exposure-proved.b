// spec: an address whose offsets are proved exposes only the cells that they cover
GET "LIBHDR"
GLOBAL $( x : 100; y : 101; hot : 102; head : 103; tail : 104 $)
LET fill(p) BE FOR i = 0 TO 1 DO p!i := i = 0 -> 3, 40
LET append(node) BE !tail, tail := node, node
LET START() BE
$( LET node = GETVEC(1)
   fill(@x)           // remark: `x` stays in memory because of `@x`; `y` stays in memory because of `@x`
   tail := @head      // remark: `head` stays in memory because of `@head`
   append(node)
   hot := 6
   node!1 := hot
   WRITEN(x); WRITED(y, 3); WRITED(head!1, 2); NEWLINE()
$)
