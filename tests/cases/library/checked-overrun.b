// The report of an access outside a vector says which vector.
// needs: hosted
// flags: --checks
// exit: 70
// stderr: subscript 10 of the vector at
GET "libhdr"

LET start() BE
{ LET v = getvec(9)
  writes("before*n")
  FOR i = 0 TO 10 DO v!i := i
}
