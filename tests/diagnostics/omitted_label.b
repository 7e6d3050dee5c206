// flags: --omit-dead-code
GET "LIBHDR"
LET START() BE
$( GOTO INSIDE
   IF FALSE DO INSIDE: NEWLINE()
$)
