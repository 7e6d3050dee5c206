// The routines of the IBM 370's library that the standard lacks.

LET writeo(n) BE writeoct(n, (bitsperword + 2) / 3)

LET writex(n) BE writehex(n, bitsperword / 4)

// The string is made only once, since its cells are never given back.
STATIC { parameter.string }

// Opens a stream that reads the program's arguments, as one line.
LET findparm() = VALOF
{ LET stream = findinoutput("RAM:")
  UNLESS stream RESULTIS 0
  UNLESS parameter.string DO parameter.string := start.argument()
  FOR i = 1 TO parameter.string%0 DO put.character(stream, parameter.string%i)
  put.character(stream, '*n')
  rewindstream(stream)
  RESULTIS stream
}
