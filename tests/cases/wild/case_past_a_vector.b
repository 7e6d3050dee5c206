// A jump past a VEC leaves the frame in order for the blocks that follow.
GET "libhdr"
GLOBAL { total = ug }

LET sum(v) = v!0 + v!1

LET pick(n) = VALOF SWITCHON n INTO
{ CASE 1:
  { LET skipped = VEC 9
    skipped!0, skipped!1 := 1, 3
    total := sum(skipped)
  DEFAULT:
    { LET made = VEC 1
      made!0, made!1 := 1, 2
      RESULTIS total + sum(made)
    }
  }
}

LET start() BE FOR n = 1 TO 3 DO { total := 0; writef(n < 3 -> "%n ", "%n*n", pick(n)) }
