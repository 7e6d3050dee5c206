// The same text comes out whether or not WRCH is the library's, from formats that are not literal.
GET "libhdr"

STATIC { original }

LET forward(ch) BE original(ch)

LET show(format, a, b, c, d) BE { writef(format, a, b, c, d); newline() }

LET table() BE
{ show("[%i1][%i6][%i6][%n]", 0, 9999, -10000, -9)
  show("[%z5][%z5][%z1][%12z]", 42, -42, -42, 7)
  show("[%x0][%x3][%o4][%b9]", 26, #x1ABC, 511, 5)
  show("[%u4][%t4][%t1][%s]", 99, "ab", "ab", "")
  show("[%7.2d][%7.2d][%3.1d][%9.6d]", 12345, -5, -1234, 12)
  show("[%i ][%q][%%][%", 3)
  show("%n file%-%ps, %n %-%p\child\children\", 1, 2)
  show("%+%n %-%-%n%$ %f.", 1, 2, "<%n>", 3)
  show("%m %#%#", 7, 'A', #xE9)
}

LET start() = VALOF
{ table()
  original, wrch := wrch, forward
  table()
  RESULTIS 0
}
