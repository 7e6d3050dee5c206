// spec: docs/library.md: the time that GETVEC takes does not grow with the vectors in use
// needs: hosted
// cells: 32 64
GET "libhdr"

MANIFEST { count = 400000 }

// Every other vector is freed, which leaves a full heap with many small holes.
LET start() = VALOF
{ LET nodes, refused = getvec(count), 0
  FOR i = 1 TO count DO nodes!i := getvec(1)
  getvec(maxvec())
  FOR i = 1 TO count BY 2 DO freevec(nodes!i)
  FOR i = 1 TO count DO
  { freevec(getvec(1))
    UNLESS getvec(100) DO refused := refused + 1
  }
  FOR i = 2 TO count BY 2 DO freevec(nodes!i)
  writef("%n refused, and then %s*n", refused, getvec(2 * count) -> "room", "no room")
  RESULTIS 0
}
