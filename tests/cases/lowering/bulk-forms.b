// spec: comparing by a difference, and leaving by a flag, a SWITCHON or a callee, go in bulk
// cells: 32 64
// needs: hosted
GET "libhdr"
MANIFEST { size = 100 }

LET by.difference(a, b, n) = VALOF
{ FOR i = 0 TO n DO { LET d = a%i - b%i; IF d < 0 | d > 0 RESULTIS i * d } // remark: compares
  RESULTIS 0
}
LET by.xor(a, b, n) = VALOF
{ FOR i = 0 TO n IF (a%i XOR b%i) ~= 0 RESULTIS i // remark: compares
  RESULTIS -1
}
LET by.order(a, b, n) = VALOF
{ FOR i = 0 TO n DO { IF a!i < b!i RESULTIS -i; IF a!i > b!i RESULTIS i } // remark: compares
  RESULTIS 0
}
LET by.flag(a, b, n) = VALOF
{ LET same, i = TRUE, 0
  WHILE same & i <= n DO { IF a%i ~= b%i DO same := FALSE; i := i + 1 } // remark: compares
  RESULTIS i + same
}
LET by.case(a, b, n) = VALOF
{ FOR i = 0 TO n SWITCHON b%i INTO { CASE 200: CASE 300: CASE 0: RESULTIS i } // remark: compares
  RESULTIS -1
}
LET is.mark(ch) = VALOF
{ IF ch = 200 RESULTIS TRUE
  RESULTIS ch = 3
}
LET by.predicate(a, b, n) = VALOF
{ FOR i = 0 TO n IF is.mark(b%i) RESULTIS i // remark: compares
  RESULTIS -1
}

// The ways that are not done in bulk read what the iteration before them left.
LET by.detour(a, b, n) = VALOF
{ LET previous, sum = 0, 0
  FOR i = 0 TO n DO
  { IF i = 31 DO { sum := previous; LOOP }
    previous := b%i // remark: copies
    a%i := previous
  }
  RESULTIS sum
}
LET by.late.flag(a, b, n) = VALOF
{ LET i, found, previous, answer = 0, FALSE, 0, 0
  { TEST b%i = 200 THEN found, answer := TRUE, previous ELSE previous := b%i // remark: compares
    i := i + 1
  } REPEATUNTIL found | i > n
  RESULTIS answer
}

LET try(name, function, of.cells) BE
{ LET a, b, sum = getvec(size), getvec(size), 0
  FOR n = 0 TO size BY 7 FOR mark = 0 TO size BY 3 DO
  { FOR i = 0 TO size DO
    { LET x = i ~= mark -> 44, mark & 1 -> 200, 3
      TEST of.cells THEN a!i, b!i := 44, x ELSE a%i, b%i := 44, x
    }
    sum := (sum * 31 + function(a, b, n)) & #xFFFFF
  }
  writef("%s %n*n", name, sum) // remark: expanded
}

LET start() BE
{ try("difference", by.difference, FALSE); try("xor", by.xor, FALSE)
  try("order", by.order, TRUE); try("flag", by.flag, FALSE)
  try("case", by.case, FALSE); try("predicate", by.predicate, FALSE)
  try("detour", by.detour, FALSE); try("late flag", by.late.flag, FALSE)
}
