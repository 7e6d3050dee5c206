// TRIPOS's routines for bytes and pairs of bytes, its FAULT and its ENDTOINPUT.
GET "libhdr"

LET start() BE
{ LET v = VEC 7
  LET screen, memo = output(), findinoutput("RAM:")
  clear_words(v, 8)
  put2bytes(v, 1, #x1234)
  byteput(v, 5, 200)
  // A pair lies in the machine's own order, so the first pair of a cell that holds 1 tells which.
  v!7 := 1
  writef("%n %n %n*n", get2bytes(v, 1), ((v + 7)%%0 = 1) = ((v + 7)%0 = 1) | bytesperword = 2,
         byteget(v, 5))
  pbytes(v * bytesperword + 1, 2, #x1234)
  writef("%x4 %x2 %x2*n", gbytes(v * bytesperword + 1, 2), v%1, v%2)
  fault(error.notfound)
  fault(77)
  selectoutput(memo)
  writes("kept*n")
  memo := endtoinput()
  initio()
  selectinput(memo)
  FOR i = 1 TO 5 DO wrch(rdch())
}
