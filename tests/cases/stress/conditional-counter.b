// spec: docs/cintsys.md: a global that is updated from its own value starts at 0
// cells: 32 64
GET "libhdr"
GLOBAL { a: ug; b; c }
LET inc(n) = n + 1
LET start() BE
{ FOR i = 1 TO 3 DO a := a + 1
  FOR i = 1 TO 3 DO b := i > 0 -> b + 1, b
  writef("%n %n*n", a, b)
}
