// spec: tx2 6.1-6.18
// flags: --dialect tx2
// cells: 36
GET 'libhdr'
LET early(n) BE { IF n GR 0 RETURN || wrch(Σe) }
LET start() BE
{ LET v = VEC 1
  LET n = 0
  v|0 = 0
  LH v|0, Q1 v|0 = 1, -1
  Q2 RV v = 2
  writef('%OC*n', v|0)
  // A label's scope is its routine, so a jump may enter a block.
  GOTO inside
  { LET unset = 0
    wrch(Σ!)
inside → early(1) || early(0) }
  n = n + 1 REPEATUNTIL n EQ 3
  UNTIL n EQ 0 DO { writen(n) || n = n - 1 }
  FOR i = 1 TO 6 - i DO writen(i)
  n = n + 1 REPEATWHILE n LS 2
  SWITCHON n INTO { CASE 1 + 1 → wrch(Σs) }
  newline()
  FINISH
  wrch(Σ!)
}
