// spec: docs/library.md: GETVEC fails only if no run of free cells is long enough
// needs: hosted
// cells: 32 64
GET "libhdr"

// The model is a map with the slot of the vector that owns each cell, or 0.
MANIFEST { arena = 6000; slots = 60; large = 64; spare = 4 }
STATIC { base; owners; vectors; bounds; mistakes }

LET block.cells(upb) = upb + 2 + (upb >= large -> spare, 0)

LET expect(holds, what) BE UNLESS holds DO
{ mistakes := mistakes + 1
  IF mistakes < 5 DO writef("%s*n", what)
}

LET longest.gap() = VALOF
{ LET longest, run = 0, 0
  FOR i = 0 TO arena - 1 DO
  { run := owners!i -> 0, run + 1
    IF run > longest DO longest := run
  }
  RESULTIS longest
}

LET set.owner(slot, old, new) BE FOR i = 0 TO block.cells(bounds!slot) - 1 DO
{ LET cell = vectors!slot - 1 - base + i
  expect(0 <= cell < arena & owners!cell = old, "two vectors overlap")
  owners!cell := new
}

LET expect.intact(slot) BE
  FOR i = 0 TO bounds!slot DO expect(vectors!slot!i = slot + i, "a vector has changed")

LET give.back(slot) BE IF vectors!slot DO
{ expect.intact(slot)
  freevec(vectors!slot)
  expect.intact(slot)
  set.owner(slot, slot, 0)
  vectors!slot := 0
}

LET take(slot, upb) BE
{ vectors!slot, bounds!slot := getvec(upb), upb
  UNLESS vectors!slot DO
  { expect(longest.gap() < block.cells(upb), "there was room")
    RETURN
  }
  set.owner(slot, 0, slot)
  FOR i = 0 TO upb DO vectors!slot!i := slot + i
}

LET compare.totals() BE
{ LET free, gap, most = 0, longest.gap(), maxvec()
  FOR i = 0 TO arena - 1 UNLESS owners!i DO free := free + 1
  expect(memoryfree() = free, "MEMORYFREE is wrong")
  expect(most < 0 | block.cells(most) <= gap, "MAXVEC is too large")
  expect(block.cells(most + 1) > gap, "MAXVEC is too small")
}

LET start() = VALOF
{ LET map = VEC arena
  LET held = VEC slots
  LET sizes = VEC slots
  LET ballast.upb = maxvec() - arena
  base := getvec(ballast.upb) - 1 + block.cells(ballast.upb)
  owners, vectors, bounds := map, held, sizes
  clear_words(map, arena)
  clear_words(held, slots + 1)
  FOR seed = 1 TO 12 DO
  { LET largest = (TABLE 3, 8, 90, 300, 700, 2000)!(seed MOD 6)
    setseed(seed)
    FOR step = 1 TO 2500 DO
    { LET slot = randno(slots)
      give.back(slot)
      IF randno(5) > 1 DO take(slot, randno(randno(2) = 1 -> largest, 4) - 1)
      IF randno(40) = 1 DO compare.totals()
    }
  }
  FOR slot = 1 TO slots DO give.back(slot)
  compare.totals()
  writef("%n mistakes*n", mistakes)
  RESULTIS 0
}
