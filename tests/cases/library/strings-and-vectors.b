GET "libhdr"

LET number(string) BE
{ LET is.number = string_to_number(string)
  writef("%n/%n ", is.number, result2)
}

LET start() = VALOF
{ LET v = VEC 12
  LET list = TABLE 0, 0
  writef("%n %n %n*n", compstring("Ab", "aB"), compstring("ab", "abc"), compstring("d", "Ax"))
  number("-1_2"); number("#17"); number("+#b101"); number("'a'"); number("#19"); number("")
  writef("%n*n", str2numb("-4x2"))
  writef("%n ", splitname(v, ':', "ab:cd", 1)); writef("%s ", v)
  writef("%n ", splitname(v, ':', "ab:cd", 4)); writef("%s*n", v)
  setvec(v, 3, 0, 0, 9)
  writef("%n ", setbit(bitsperword + 2, v, TRUE))
  writef("%n %n %n*n", v!1, testbit(bitsperword + 2, v), v!2)
  putword(v, 1, #x1234)
  writef("%x2 %x4*n", v%2, getword(v, 1))
  copystring("abcdef", v)
  sys(Sys_memmovebytes, v * bytesperword + 2, v * bytesperword + 1, 4); writef("%s ", v)
  copy_bytes(2, v * bytesperword + 4, '.', 3, v * bytesperword + 1); writef("%s*n", v)
  FOR i = 1 TO 30 DO sxpushval(list, i * i)
  writef("%n %n %n*n", list!1!0, list!1!1, list!1!30)
  setlogname("a", "1"); setlogname("b", "2"); setlogname("A", "3"); setlogname("b", 0)
  writef("%s %n*n", getlogname("a"), getlogname("b"))
  RESULTIS 0
}
