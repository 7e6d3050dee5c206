// spec: nothing is above the largest number, which a code generator must not round up to compare
GET "libhdr"

LET above(n) BE TEST n > maxint THEN wrch('y') ELSE wrch('n')
LET within(n) BE TEST n <= maxint THEN wrch('y') ELSE wrch('n')
LET below(n) BE TEST n < minint THEN wrch('y') ELSE wrch('n')

LET try(n) BE
{ above(n); within(n); below(n)
  writef(" %n %n %n %n*n", n > maxint, maxint < n, maxint >= n, minint <= n)
}

LET start() BE
{ try(minint); try(0); try(maxint)
}
