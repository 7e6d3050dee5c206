// spec: tx2 7.1-7.10
// flags: --dialect tx2
// cells: 36
// with: parts/tx2-7-counter.b
GET 'libhdr'
EXTERNAL { count
           name
           bump || start }
MANIFEST { size = 2 }
STATIC { cells = VEC size }
LET even(n) = n EQ 0 → TRUE, odd(n - 1)
AND odd(n) = n EQ 0 → FALSE, even(n - 1)
LET start() BE
{ LET a = 1 AND v = VEC size AND twice(x) = x * size
  bump() || bump()
  cells|size, v|size = twice(count), a
  { LET a = 5
    writef('%S %N %N %N*n', name, cells|size, a + v|size, even(size)) }
}
