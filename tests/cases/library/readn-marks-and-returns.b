// spec: docs/library.md: READN skips a byte-order mark, and a lone carriage return ends a line
// needs: hosted
GET "libhdr"

LET start() = VALOF
{ FOR i = 1 TO 5 DO
  { LET n = readn()
    writef("%n %n %n*n", n, terminator, result2)
  }
  writef("%x2 %x2*n", rdch(), rdch())
  RESULTIS 0
}
