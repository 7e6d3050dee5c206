// Counts the ways to put n queens on an n by n board so that none attacks another.
//
//     bcpl run examples/queens.b -- 14

GET "libhdr"

MANIFEST { default_size = 10; argv_upb = 20 }

// Each argument has a bit for each square of the next row. `free` marks the columns that are
// still empty, and `left` and `right` the squares attacked along a diagonal.
LET solutions(free, left, right) = VALOF
{ LET count = 0
  LET safe = free & ~(left | right)
  IF free = 0 RESULTIS 1
  WHILE safe DO
  { LET queen = safe & -safe
    safe := safe - queen
    count := count + solutions(free - queen, (left + queen) << 1, (right + queen) >> 1)
  }
  RESULTIS count
}

LET start() = VALOF
{ LET argv = VEC argv_upb
  LET largest = default_size
  UNLESS rdargs("size/n", argv, argv_upb) DO
  { writes("usage: queens [size]*n")
    RESULTIS 2
  }
  IF argv!0 DO largest := !(argv!0)

  FOR n = 1 TO largest DO writef("%2i queens: %n*n", n, solutions((1 << n) - 1, 0, 0))
  RESULTIS 0
}
