// spec: standard A12
// needs: files
GET "libhdr"

LET report(outcome) BE { writef("%n/%n ", outcome, result2); result2 := 0 }

LET start() = VALOF
{ LET screen = output()
  selectoutput(findoutput("old")); writes("12345"); endwrite(); selectoutput(screen)
  result2 := 0
  report(filesys(fs.size, "old"))
  report(filesys(fs.exists, "old*x00er"))
  report(filesys(fs.rename, "old", "new"))
  report(filesys(fs.exists, "old"))
  report(filesys(fs.exists, "new"))
  report(filesys(fs.delete, "new"))
  report(filesys(fs.delete, "new"))
  report(filesys(fs.size, "new"))
  report(filesys(99))
  newline()
  RESULTIS 0
}
