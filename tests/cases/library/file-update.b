// needs: files
// One stream reads, writes and seeks in a file that is larger than any buffer.
GET "libhdr"

LET start() = VALOF
{ LET file, sum = findfile("numbers"), 0
  LET place = VEC 1
  selectoutput(file); selectinput(file)
  FOR i = 0 TO 9999 DO writef("%z4*n", i)
  seekstream(file, 5 * 9000)
  sawritef("%n ", readn()); rdch()
  note(file, place); writes("0007")
  sawritef("%n ", readn())
  point(file, place)
  sawritef("%n at %n:%n*n", readn(), place!0, place!1)
  endstream(file)

  selectinput(findinput("numbers"))
  FOR i = 1 TO 50000 DO { rdch(); unrdch(); sum := sum + rdch() }
  sawritef("%n %n ", sum, rdch()); unrdch(); sawritef("%n*n", rdch())
  rewind()
  sawritef("%n %n*n", readn(), readn())
  endread()

  selectoutput(findappend("numbers")); writes("end")
  sawritef("%n*n", streamposition(output()))
  endwrite()
  RESULTIS 0
}
