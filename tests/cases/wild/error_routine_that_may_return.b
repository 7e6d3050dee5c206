// warning: 4
GET "libhdr"

LET half(n) = VALOF
{ IF n MOD 2 = 0 RESULTIS n / 2
  complain(n)
}

AND complain(n) BE { IF n > 0 RETURN; stop(1) }

LET start() BE writef("%n*n", half(3))
