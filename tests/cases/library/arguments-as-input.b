// flags: --args-as-input
// args: 10 20
GET "libhdr"

LET start() = VALOF
{ FOR i = 1 TO 3 DO writef("%n ", readn())
  writef("%n*n", rdch())
  RESULTIS 0
}
