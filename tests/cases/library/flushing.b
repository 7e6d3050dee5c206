// needs: files
// Output waits in its buffer until deplete, a read of standard input or a delay.
GET "libhdr"

LET show.size() BE sawritef("%n ", filesys(fs.size, "log"))

LET start() = VALOF
{ selectoutput(findoutput("log"))
  writes("a*n"); show.size()
  deplete(cos); show.size()
  wrch('b'); rdch(); show.size()
  wrch('c'); delay(0); show.size()
  sawrch('*n')
  RESULTIS 0
}
