// spec: standard A11
// needs: files
// The first write fixes the size of a block, and each misuse has its code.
GET "libhdr"

LET report(outcome) BE writef("%n/%n ", outcome, result2)

LET start() = VALOF
{ LET file = finddirect("blocks", da.io)
  LET buffer = VEC 9
  report(writedirect(file, 2, "two", 4))
  report(writedirect(file, 0, "0", 2))
  report(writedirect(file, 1, "too long", 9))
  report(writedirect(file, -1, "neg", 4))
  report(writedirect(file, maxint, "far", 4))
  newline()
  FOR n = 0 TO 3 DO report(readdirect(file, n, buffer, 10))
  writef("%s*n", buffer)
  closedirect(file)
  file := finddirect("blocks", da.in)
  report(writedirect(file, 0, "new", 4))
  report(finddirect("blocks", 0))
  report(finddirect("absent", da.in))
  newline()
  RESULTIS 0
}
