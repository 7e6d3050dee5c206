// Freed neighbours merge, whatever their sizes and the order of freeing, and MAXVEC is exact.
GET "libhdr"

LET start() = VALOF
{ LET vectors = VEC 39
  LET room = maxvec()
  LET whole = 0
  FOR i = 0 TO 39 DO vectors!i := getvec(i MOD 8 = 0 -> 70, i MOD 5)
  writef("less room %n*n", maxvec() < room)
  FOR i = 0 TO 38 BY 2 DO freevec(vectors!i)
  FOR i = 39 TO 1 BY -2 DO freevec(vectors!i)
  writef("same room %n*n", maxvec() = room)
  writef("one more %n*n", getvec(room + 1))
  whole := getvec(room)
  whole!0, whole!room := 1, 2
  writef("all of it %n, then %n*n", whole!0 + whole!room, getvec(100))
  freevec(whole)
  writef("again %n*n", maxvec() = room)
  RESULTIS 0
}
