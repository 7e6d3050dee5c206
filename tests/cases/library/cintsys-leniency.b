// needs: hosted
// As under Cintsys, a null string has a text, and READN takes a lone sign for 0.
GET "libhdr"

LET start() = VALOF
{ writef("%s*n", 0)
  writef("%tG|*n", 0)
  FOR i = 1 TO 3 DO { writef("%n/", readn()); writef("%n ", result2) }
  newline()
  RESULTIS 0
}
