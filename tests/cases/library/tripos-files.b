// needs: files
// args: 1 2
// FINDPARM reads the arguments. ENDTOINPUT opens a file again, for RENAMEOBJ and DELETEOBJ to find.
GET "libhdr"

LET start() BE
{ LET screen, first, second = output(), 0, 0
  selectinput(findparm())
  selectoutput(findoutput("first.tmp"))
  FOR i = 1 TO 2 DO writef("%n*n", readn())
  selectinput(endtoinput())
  first := readn()
  second := readn()
  endread()
  selectoutput(screen)
  renameobj("first.tmp", "second.tmp")
  writef("%n %n %n ", first, second, deleteobj("first.tmp"))
  writef("%n ", deleteobj("second.tmp"))
  writef("%n*n", findinput("second.tmp"))
}
