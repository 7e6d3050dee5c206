// flags: -W warnings
GET "libhdr"

GLOBAL { writef : 76 }

LET fail() = VALOF { writes("failed*n"); stop(1) }
LET leave(p, l) = VALOF longjump(p, l)
LET end() = VALOF FINISH
LET find(v) = VALOF { IF !v = 0 RESULTIS v; v +:= 1 } REPEAT
LET sign(n) = VALOF SWITCHON n INTO { CASE 0: RESULTIS 0; ENDCASE; DEFAULT: RESULTIS 1 }

LET grown() = VALOF
{ LET v = VEC 3
  LET end = @v!4
  LET x, y = 1, 2
  writef("100%% %i5 %-%n %5.2d %x*n", end, find(@x), 0)
  v := getvec(10)
  v!10 := (1 << 3) = 8
  RESULTIS v
}
