// spec: docs/language.md: `@` reaches the locals up to a VEC or a FOR, wherever it is written
GET "libhdr"

LET show(row, upb) BE { FOR i = 0 TO upb DO writef(" %n", row!i); newline() }

LET in.for(a) BE
{ LET b = 2
  FOR i = 1 TO 1 DO { LET c = 9; show(@a, 1) }
}

LET after.vec(a) BE
{ LET b = 4
  IF a DO
  { LET c = 5
    LET v = VEC 3
    LET d = 9
    show(@a, 2)
  }
}

LET start() BE { in.for(1); after.vec(3) }
