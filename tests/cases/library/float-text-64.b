// spec: standard A13
// cells: 64
// READFP finds the nearest number, at ties and at the ends of the range too, and WRITEFP writes
// the nearest digits. The expected output comes from exact rational arithmetic.
GET "libhdr"

LET start() = VALOF
{ LET screen, text = output(), findinoutput("RAM:")
  LET number = VEC fp.len
  selectoutput(text); selectinput(text)
  writes("0 -0.1 0.125 0.375 .005 999999.996 -1.5E+3 0.00012e2 9007199254740993 ")
  writes("9007199254740993.00000000000000000000001 9007199254740995 1e23 ")
  writes("1.7976931348623158e308 1.7976931348623159e308 2.2250738585072011e-308 4.9e-324 ")
  writes("2.4703282292062327e-324 2.4703282292062328e-324 9.9999e99 -1e999 ")
  selectoutput(screen); rewindstream(text)
  { LET x = readfp(number)
    IF result2 BREAK
    writehex(x, 16)
    wrch(' '); writefp(x, 9, 2)
    wrch(' '); writefp(x, 26, 0)
    newline()
  } REPEAT
  RESULTIS 0
}
