// spec: integers and floats that are live across a switch between coroutines survive it
// cells: 32 64
GET "libhdr"

LET worker(k) = VALOF
{ LET a, b, c, d, e, f, g, h = k, 2, 3, 4, 5, 6, 7, 8
  LET FLT x, FLT y = 0.5, 1.5
  { LET v = cowait(a + b + c + d + e + f + g + h + FIX (x + y))
    a, b, c, d, e, f, g, h := b + v, c NEQV v, d + a, e - v, f + b, g + c, h + d, a & 255
    x, y := y + 2.0, x + 4.0
  } REPEAT
}

LET start() BE
{ LET one, two = createco(worker, 60), createco(worker, 60)
  LET FLT z, sum = 0.25, 0
  FOR i = 1 TO 12 DO
  { LET first = callco(one, i)
    sum, z := (sum * 3 + callco(two, first & 15) + first) & #xFFFF, z * 2.0
  }
  writen(sum); wrch(' '); writen(FIX z); newline()
}
