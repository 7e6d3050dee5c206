// cells: 32
// needs: host
// As under 32-bit Cintsys, the first vectors have small addresses, a stack vector's character
// address is positive, and tcb is 0.
GET "libhdr"

LET start() = VALOF
{ LET v = VEC 1
  v%1 := 'x'
  writef("%n %c %n*n", getvec(100_000) < 1_000_000, 0%(v * bytesperword + 1), tcb)
  RESULTIS 0
}
