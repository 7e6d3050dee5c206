// cells: 32 64
GET "libhdr"

LET show(days, milliseconds) BE
{ LET strings = VEC 14
  dat_to_strings(@days, strings)
  writef("%s %s %s*n", strings, strings + 5, strings + 10)
}

LET start() = VALOF
{ show(0, 0); show(1, 0); show(3560, 86_399_999); show(11016, 45_296_000); show(47541, 1000)
  show(11322, 0)
  writef("%n %n*n", cmpdats((TABLE 1, 9), (TABLE 2, 0)), cmpdats((TABLE 2, 9), (TABLE 2, 0)))
  RESULTIS 0
}
