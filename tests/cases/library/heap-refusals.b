// An impossible size gives 0. A freed vector keeps its contents, as under Cintsys.
GET "libhdr"

LET start() = VALOF
{ LET small, large = getvec(0), getvec(100)
  writef("%n %n %n %n*n", getvec(-1), getvec(minint), getvec(maxint), getvec(maxint - 3))
  small!0, large!0, large!100 := 1, 2, 3
  freevec(small); freevec(large); freevec(0)
  writef("%n %n %n*n", small!0, large!0, large!100)
  RESULTIS 0
}
