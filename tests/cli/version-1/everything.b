// The source of everything.o, which uses each part of the cell IR and the library's numbering.
SECTION "main"
NEEDS "arithmetic"
GET "libhdr"
GLOBAL { integers: ug; floats }
STATIC { first = 11; second = 22 }

LET sum(count, a) = VALOF
{ LET total = 0
  FOR i = count - 1 TO 0 BY -1 DO total := total + (@a)!i
  RESULTIS total
}

LET name(n) = VALOF SWITCHON n INTO
{ CASE 1: RESULTIS "one"
  CASE 5: RESULTIS "five"
  DEFAULT: RESULTIS "many"
}

LET start() BE
{ LET x, y = 3, 4
  LET squares = TABLE 0, 1, 4, 9
  LET text = VEC 3
  LET heap = getvec(2)
  LET place = 0
  place := done
  text%0, text%1, text%2 := 2, 'o', 'k'
  heap!2 := squares!x
  writef("%s %n %n %n %n*n", text, heap!2, (@x)!1, (@first)!1, sum(3, 10, 20, 30))
  writef("%s %s %s*n", name(1), name(5), name(6))
  integers(-17, 5)
  floats(7.5, -2.0)
  GOTO place
  writes("skipped*n")
done:
  FINISH
}
.
SECTION "arithmetic"
GET "libhdr"
GLOBAL { integers: ug; floats }
EXTERNAL { root : "double sqrt(double)" }

LET integers(a, b) BE
{ writef("%n %n %n %n %n %n %n %n*n", a + b, a - b, a * b, a / b, a MOD b, -a, ABS a, ~a)
  writef("%n %n %n %n %n %n*n", b << b, b >> 1, a & b, a | b, a XOR b, a EQV b)
  writef("%n %n %n %n %n %n*n", a = b, a ~= b, a < b, a <= b, a > b, a >= b)
}

LET floats(FLT a, FLT b) BE
{ writef("%5.2f %5.2f %5.2f %5.2f %5.2f*n", a + b, a - b, a * b, a / b, a MOD b)
  writef("%5.2f %5.2f %n %n %n*n", -a, ABS b, FIX a, a > b, FIX root(FLOAT (FIX a * 8)))
}
