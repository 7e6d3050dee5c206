// Every path assigns this wrch before it is read, so it is the program's own.
GLOBAL { start: 1; writes: 60; writef: 76; wrch: 300; verbose: 301 }

LET bracket(ch) BE writef("[%c]", ch)

LET quote(ch) BE writef("'%c'", ch)

LET greet() BE IF verbose DO writes("own ")

LET choose() BE TEST verbose THEN wrch := bracket ELSE wrch := quote

LET write.with(writer, ch) BE
{ LET saved = wrch
  wrch := writer
  wrch(ch)
  wrch := saved
}

LET start() BE
{ verbose := TRUE
  greet()
  choose()
  write.with(quote, 'x')
  wrch('y')
  writes("*n")
}
