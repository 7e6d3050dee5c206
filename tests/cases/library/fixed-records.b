// needs: files
// Cintsys's records of one length, and its transfers of whole cells.
GET "libhdr"

LET start() = VALOF
{ LET file, screen = findinoutput("table"), output()
  LET record = VEC 3
  setrecordlength(file, 4)
  put_record("one", 0, file); put_record("two", 1, file); put_record("uno", 0, file)
  writef("next %n*n", recordnote(file))
  FOR n = 0 TO 2 DO writef("%s*n", get_record(record, n, file) -> record, "none")
  rewindstream(file); selectoutput(file); selectinput(file)
  writewords((TABLE -1, 2, 3), 3)
  selectoutput(screen); rewindstream(file)
  writef("%n: ", readwords(record, 4))
  writef("%n %n %n*n", record!0, record!1, record!2)
  RESULTIS 0
}
