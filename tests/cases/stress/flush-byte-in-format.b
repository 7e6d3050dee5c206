// spec: docs/library.md: WRITEF's %C writes through WRCH, so it too loses a computed 255
// warning: 7
GET "LIBHDR"

LET START() BE
$( WRITEF("%N%C*E", RANDOM(0) & 0, ' ')
   FOR BYTE = 255 TO 255 DO WRITEF("%N%C*N", 1, BYTE)
$)
