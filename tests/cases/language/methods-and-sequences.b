// A method call evaluates its object once, and `<>` binds more tightly than DO and REPEAT.
GET "libhdr"

MANIFEST { area; scale }

LET start() BE
{ LET methods, square = VEC 1, VEC 1
  LET area.of(self) = self!1 * self!1
  LET scale.by(self, n) BE self!1 *:= n
  LET noisy(x) = VALOF { wrch('.'); RESULTIS x }
  LET n = 0
  methods!area, methods!scale := area.of, scale.by
  square!0, square!1 := methods, 3
  scale#(noisy(square), 2)
  writef("%n*n", area#(square))
  IF n > 0 DO wrch('a') <> wrch('b')
  n +:= 1
    <> writen(n) REPEATUNTIL n = 3
  newline()
}
