// spec: division by a loop's invariant is exact for every sign and size
// cells: 64
GET "libhdr"
STATIC { wrong = 0 }

LET check(n, d, q, r) BE
  UNLESS q * d + r = n & (d = minint | ABS r < ABS d) & (r = 0 | (r < 0) = (n < 0)) DO wrong := wrong + 1

LET try(d) BE FOR bit = 0 TO 63 FOR near = -2 TO 2 DO
{ LET n = (near & 1) = 0 -> (1 << bit) + near / 2, near * d * bit - 1
  check(n, d, n / d, n MOD d) // remark: reciprocal; reciprocal
}

LET start() BE
{ FOR bit = 1 TO 63 FOR near = -1 TO 1 DO { try((1 << bit) + near); try(near - (1 << bit)) }
  FOR d = 1 TO 100 DO try(d * d * d)
  writen(wrong); newline()
}
