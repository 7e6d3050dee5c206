// A variable whose declaration is skipped never holds what an earlier call left, at any level.
GET "libhdr"

LET pick(n) = VALOF SWITCHON n INTO
{ CASE 1:
  { LET outer = n + 4
  CASE 2:
    { LET inner = outer + 10
    DEFAULT:
      RESULTIS outer + inner
    }
  }
}

LET start() BE
{ LET first = pick(1)
  LET second = pick(2)
  LET third = pick(3)
  writef("%n %n %n*n", first, second, third)
}
