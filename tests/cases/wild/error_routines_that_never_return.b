// flags: --deny missing-resultis
// The error routines are defined later, call each other, and end in different ways.
GLOBAL { sys: 3; quit: 200 }
LET quit() BE sys(0, 0)
.
GET "libhdr"
GLOBAL { quit: 200 }

LET half(n) = VALOF
{ IF n MOD 2 = 0 RESULTIS n / 2
  complain(n)
}

AND complain(n) BE TEST n > 0 THEN give.up(n) ELSE FINISH

AND give.up(n) = VALOF TEST n > 9 THEN complain(n - 9) ELSE RESULTIS quit()

LET start() BE { writef("%n*n", half(4)); half(3) }
