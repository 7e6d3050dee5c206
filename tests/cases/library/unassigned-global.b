// cells: 32 64
// needs: hosted
// As under Cintsys, a global tested before its first assignment is not 0.
GET "libhdr"

GLOBAL { table: ug }

LET start() = VALOF
{ writef("%n*n", table - globword)
  IF table DO table := getvec(1)
  RESULTIS 0
}
