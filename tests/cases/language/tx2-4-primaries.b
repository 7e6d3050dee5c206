// spec: tx2 4.1-4.13
// flags: --dialect tx2
// cells: 36
GET 'libhdr'
LET one() = 1
LET start() BE
{ LET s, w = 'Ab*n**d', #777776400001
  LET v = TABLE 10, 20
  writef('%N %N %N %N %N*n', Q4 s|0, Q3 s|0, Q2 s|0, Q1 s|0, Q3 s|1)
  writef('%N %N %N %N*n', ΣA, #17, TRUE, ~FALSE)
  writef('%N %N %N*n', v|one(), VALOF { RESULTIS 2 } + 1, LV RV 5)
  writef('%N %N %N %N %N*n', LH w, RH w, Q2 w, Q1 w, Q4 #777000000000)
}
