// An overrun is called one, even where a freed vector lay before.
// needs: hosted
// flags: --checks
// exit: 70
// stderr: subscript 6 of the vector at
GET "libhdr"

LET start() BE
{ LET v = 0
  freevec(getvec(50))
  maxvec()
  v := getvec(5)
  writes("before*n")
  v!6 := 0
}
