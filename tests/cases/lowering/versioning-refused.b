// spec: a loop has no faster version if it calls what may assign, or stores where the counter does not bound
GET "LIBHDR"
STATIC $( rows = 0; other = 0 $)
LET move() BE rows!0 := other
LET START() BE
$( rows, other := GETVEC(0), GETVEC(3)
   rows!0 := GETVEC(3)
   FOR j = 0 TO 1 DO $( rows!0!j := 7; move() $)
   FOR j = 0 TO 1 DO rows!0!(j * j + 1) := 7
   WRITEN(other!1); WRITED(other!2, 2); NEWLINE()
$)
