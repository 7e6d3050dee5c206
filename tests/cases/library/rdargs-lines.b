// Each line of a stream against one list of keys. A bad line is read to its end.
GET "libhdr"

LET parse(line) BE
{ LET screen, stream = output(), findinoutput("RAM:")
  LET argv = VEC 24 / bytesperword + 4
  selectoutput(stream); writef("%s*n$", line); selectoutput(screen)
  rewindstream(stream); selectinput(stream)
  TEST rdargs("FROM/A,TO=AS/K,N/N,V/S", argv, 24 / bytesperword + 4)
  THEN writef("[%s] [%s] %n %n", argv!0, argv!1 -> argv!1, "", argv!2 -> !(argv!2), 0, argv!3)
  ELSE writef("error %n", result2)
  writef(" %c*n", rdch())
  endread()
}

LET start() = VALOF
{ parse("a 12")
  parse("v as = b n=-#x1_F From a")
  parse("*"to*" to *"x***" y*"")
  parse("a;b")
  parse("to b")
  parse("a twelve more")
  parse("a 1 surplus")
  parse("v v a")
  parse("a to")
  parse("*"open")
  parse("a-name-that-is-too-long-for-the-vector-at-any-width")
  writef("%n %n ", findarg("A,B=C/K,D", "c"), findarg("A,B=C/K,D", "d"))
  writef("%n*n", findarg("A,B=C/K", "k"))
  RESULTIS 0
}
