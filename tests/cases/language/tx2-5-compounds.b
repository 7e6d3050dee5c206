// spec: tx2 5.1-5.7
// flags: --dialect tx2
// cells: 36
GET 'libhdr'
MANIFEST { n = 2 * 7 REM 4 }
LET start() BE
{ LET a = 3
  LET t = TABLE n, 'text', (TABLE Σx, 2 + 3), VEC 2
  writef('%N %N %N*n', n, 24 / a * 2, a EQ 3 LSHIFT 35)
  writef('%N %N*n', 1 LSHIFT a + 1 GR 15, 1 LSHIFT 36)
  writef('%N %N*n', 6 NEQV a EQV 5 ∨ 8, a LS 0 → 0, -1 ,, a ∧ 1)
  t|3|2 = 9
  writef('%N %S %C %N %N*n', t|0, t|1, t|2|0, t|2|1, t|3|2 + t|3|0)
}
