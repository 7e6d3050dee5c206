// spec: docs/language.md: a neighbour's address is its own, even if it is only ever compared
GET "libhdr"

GLOBAL { first.global : 250; second.global : 251; third.global : 252 }
STATIC { first.static = 0; second.static = 0; third.static = 0 }

// Each of these counts the cells of a vector that share an address with the third variable.
LET by.equality() = VALOF
{ LET a, b, c = 1, 2, 3
  LET v = VEC 3
  LET count = 0
  FOR i = 0 TO 3 IF @a + 2 = v + i DO count := count + 1
  RESULTIS count
}

LET by.difference(a, b, c) = VALOF
{ LET v = VEC 3
  LET count = 0
  FOR i = 0 TO 3 UNLESS @a + 2 - (v + i) DO count := count + 1
  RESULTIS count
}

LET by.switch(a, b, c) = VALOF
{ LET v = VEC 3
  LET count = 0
  FOR i = 0 TO 3 SWITCHON @a + 2 - (v + i) INTO { CASE 0: count := count + 1 }
  RESULTIS count
}

LET in.callee(address) = VALOF
{ LET a, b, c = 1, 2, 3
  RESULTIS @a = address | @a + 1 = address
}

// Counts the cells of a row that have this address.
LET among(row, upb, address) = VALOF
{ LET count = 0
  FOR i = 0 TO upb IF row + i = address DO count := count + 1
  RESULTIS count
}

LET start() BE
{ LET x, y, z = 1, 2, 3
  writef("%n %n %n*n", by.equality(), by.difference(1, 2, 3), by.switch(1, 2, 3))
  writef("%n*n", in.callee(@x + 2))
  writef("%n ", among(@first.static, 2, @first.global + 2))
  writef("%n*n", among(@first.global, 2, @first.static + 2))
}
