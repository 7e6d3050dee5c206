// cells: 64
// The extremes of a cell, signed and unsigned, and digits beyond its width.
GET "libhdr"

LET start() = VALOF
{ writef("%n*n%n*n%22u*n%22z*n", maxint, minint, -1, minint)
  writef("%18x %23o*n%25.19d*n", -1, minint, minint)
  writef("%n %n*n", 999_999_999_999_999_999, 1_000_000_000_000_000_000)
  RESULTIS 0
}
