// spec: standard 4.3.1: a!b is the cell at a + b, however the sum is reached
// cells: 32
GET "libhdr"

LET sum(v, low, high) = VALOF
{ LET total = 0
  FOR i = low TO high DO total := total + v!i + v!(i + 1)
  RESULTIS total
}

LET start() BE
{ LET v, zero = getvec(101), randno(1) - 1
  LET a, b, c = 1, 2, 3
  FOR i = 0 TO 101 DO v!i := i
  FOR bias = 0 TO 3 DO
  { LET low = (TABLE 0, minint, minint + 77, maxint - 101)!bias + zero
    writef("%n ", sum(v - low, low, low + 100))
  }
  writef("%n ", (v + minint + 1)!((maxint + zero) + 1))
  writef("%n*n", (@a + minint)!(minint + 2))
}
