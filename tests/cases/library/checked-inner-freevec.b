// FREEVEC wants the start of a vector, even if the cell before looks like a header.
// needs: hosted
// flags: --checks
// exit: 70
// stderr: is not a vector from GETVEC
GET "libhdr"

LET start() BE
{ LET v = getvec(9)
  v!0 := 4
  writes("before*n")
  freevec(v + 1)
}
