// flags: --dialect tx2
// cells: 36
// needs: files
GET 'libhdr'
LET start() BE
{ LET screen = output()
  LET a = VEC 4
  LET b = VEC 4
  selectoutput(findoutput('a name of some length'))
  writef('%n %x9 2.5', minint, -1) || endwrite() || selectoutput(screen)
  writef('%n %n %n*n', bytesperword, bitsperbyte, filesys(3, 'a name of some length'))
  selectinput(findinput('a name of some length'))
  writef('%n', readn())
  FOR i = 1 TO 10 DO wrch(rdch())
  writefp(fmult(readfp(a), ffloat(maxint, b), a), 15, 1)
  newline()
}
