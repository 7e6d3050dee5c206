// flags: --checks
// A sound program meets no check: not at a vector's ends, nor once freed cells are used again.
GET "libhdr"

LET start() = VALOF
{ LET room, sum = maxvec(), 0
  FOR round = 1 TO 600 DO
  { LET upb = round MOD 75
    LET v = getvec(upb)
    v!0, v!upb := 0, 1
    v%((upb + 1) * bytesperword - 1) := v%((upb + 1) * bytesperword - 1)
    sum := sum + v!upb
    freevec(v)
  }
  writef("%n %n %n*n", sum, maxvec() = room, getvec(room + 1))
  RESULTIS 0
}
