// spec: standard A13
// cells: 32
// READFP finds the nearest number, at ties and at the ends of the range too, and WRITEFP writes
// the nearest digits. The expected output comes from exact rational arithmetic.
GET "libhdr"

LET start() = VALOF
{ LET screen, text = output(), findinoutput("RAM:")
  LET number = VEC fp.len
  selectoutput(text); selectinput(text)
  writes("0 -0.1 0.125 0.375 .005 999999.996 -1.5E+3 0.00012e2 16777217 ")
  writes("16777217.000000000000000000001 16777219 3.4028235e38 3.4028236e38 1.17549428e-38 ")
  writes("1.4e-45 7.006492e-46 7.006493e-46 -1e99 ")
  selectoutput(screen); rewindstream(text)
  { LET x = readfp(number)
    IF result2 BREAK
    writehex(x, 8)
    wrch(' '); writefp(x, 9, 2)
    wrch(' '); writefp(x, 26, 0)
    newline()
  } REPEAT
  RESULTIS 0
}
