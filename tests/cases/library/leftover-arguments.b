// spec: as under Cintsys, a missing argument is the one that the call before passed there
GET "libhdr"

LET clear(v, upb) BE FOR i = 0 TO upb DO v!i := 0

LET total(v, upb) = VALOF
{ LET sum = 0
  FOR i = 0 TO upb DO sum := sum + v!i
  RESULTIS sum
}

LET start() BE
{ LET scratch = VEC 2
  LET sum = 0
  clear(scratch, 2)
  sum := total(TABLE 1, 20, 300)
  clear(scratch, 2)
  writed(7)
  writef(" %n*n", sum)
}
