// The source of tx2.o, which uses the parts of the cell IR that only the TX-2 dialect makes.
GET 'libhdr'
EXTERNAL { Twice }
LET Twice(n) = 2 * n
LET start() BE
{ LET t = TABLE 7, 'nine bits', VEC 2
  (t|2)|1 = Twice(t|0)
  writef('%S %N %N*n', t|1, (t|2)|1, TRUE RSHIFT 1)
}
