// spec: standard A13
// cells: 16
// READFP finds the nearest number, at ties and at the ends of the range too, and WRITEFP writes
// the nearest digits. The expected output comes from exact rational arithmetic.
GET "libhdr"

LET start() = VALOF
{ LET screen, text = output(), findinoutput("RAM:")
  LET number = VEC fp.len
  selectoutput(text); selectinput(text)
  writes("0 -0.1 0.125 0.375 .005 999999.996 -1.5E+3 0.00012e2 9007199254740993 ")
  writes("9007199254740995 1e23 1e-20 ")
  selectoutput(screen); rewindstream(text)
  { LET x = readfp(number)
    IF result2 BREAK
    FOR i = 0 TO 3 DO writehex(x!i, 4)
    wrch(' '); writefp(x, 9, 2)
    wrch(' '); writefp(x, 26, 0)
    newline()
  } REPEAT
  RESULTIS 0
}
