// In a full heap, small freed vectors merge to make a larger one, and a large one splits.
GET "libhdr"

LET start() = VALOF
{ LET ballast = getvec(maxvec() - 500)
  LET list, count, large = 0, 0, 0
  { LET cell = getvec(2)
    UNLESS cell BREAK
    !cell, list, count := list, cell, count + 1
  } REPEAT
  writef("filled %n, no room %n*n", count > 100, getvec(400))
  WHILE list DO
  { LET rest = !list
    freevec(list)
    list := rest
  }
  large := getvec(400)
  writef("merged %n*n", large ~= 0)
  freevec(large)
  WHILE getvec(2) DO count := count - 1
  writef("nearly as many again %n*n", count <= 1)
  RESULTIS 0
}
