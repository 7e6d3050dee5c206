// spec: tx2 3.1-3.3
// flags: --dialect tx2
// cells: 36
GET 'libhdr'
LET third(a, b, c, d) = (LV a)|2
LET start() BE
{ LET x, y, top = 0, 5, #377777777777
  LET v = VEC 3
  x = v + 1
  RV x = LV y
  writef('%N %N %N*n', RV v|1, LV v|3 - v, third(7, 8, 9))
  writef('%N %N %N*n', top, top + 1, #400000000000 * 2)
  writef('%N %N*n', top + 1 LS 0, (top - y + 5) * 2)
}
