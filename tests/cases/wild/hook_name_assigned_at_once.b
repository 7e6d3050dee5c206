// START assigns this wrch before anything reads it, so it is the program's own, however it is saved
// later. If it were the library's, writef and bracket would call each other for ever.
GLOBAL { start: 1; writes: 60; writef: 76; wrch: 300 }

LET bracket(ch) BE writef("[%c]", ch)

LET quote(ch) BE writef("'%c'", ch)

LET write.with(writer, ch) BE
{ LET saved = wrch
  wrch := writer
  wrch(ch)
  wrch := saved
}

LET start() BE
{ writes("own ")
  wrch := bracket
  write.with(quote, 'x')
  wrch('y')
  writes("*n")
}
