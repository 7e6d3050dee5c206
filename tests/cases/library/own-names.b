// A program may give library names to its own procedures, and the library goes on working.
GET "libhdr"

LET cos(x) = x + 1
LET getvec(n) = 0
LET capitalch(ch) = '?'
LET writez() BE writes("own")
LET point(x, y) = x * y

LET start() = VALOF
{ LET format, screen, text = "%n %z3 %n ", output(), findinoutput("RAM:")
  selectoutput(text); writes("5"); selectoutput(screen)
  rewindstream(text); selectinput(text)
  writef(format, cos(1), point(2, 3), readn())
  writez(); newline()
  RESULTIS 0
}
