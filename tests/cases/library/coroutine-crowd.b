// needs: host
// Ten thousand coroutines are alive at once, each with a vector that its neighbour reads.
GET "libhdr"

MANIFEST { crowd = 10_000 }

LET member(neighbour) BE
{ LET own = VEC 1
  own!0 := neighbour!0 + 1
  cowait(own)
}

LET start() = VALOF
{ LET members, last = getvec(crowd), TABLE 0
  FOR i = 1 TO crowd DO
  { members!i := createco(member, 100)
    last := callco(members!i, last)
  }
  writef("%n*n", last!0)
  FOR i = 1 TO crowd DO deleteco(members!i)
  writef("%n*n", colist = currco)
  RESULTIS 0
}
