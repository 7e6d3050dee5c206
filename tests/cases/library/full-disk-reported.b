// needs: host
// The routines that can report a failed write do so, and the program goes on.
GET "libhdr"

LET start() = VALOF
{ LET screen, direct = output(), finddirect("/dev/full", da.out)
  LET outcome = writedirect(direct, 0, "data", 5)
  writef("%n %n*n", outcome, result2 = error.nospace)
  closedirect(direct)
  selectoutput(findoutput("/dev/full"))
  outcome := wrblock("data", 5)
  sawritef("%n %n*n", outcome, result2 = error.nospace)
  endwrite()
  RESULTIS 0
}
