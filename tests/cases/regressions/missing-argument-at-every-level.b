// spec: docs/cintsys.md: what a missing argument holds does not depend on the optimiser
// cells: 32 64
GET "libhdr"

STATIC { debugging = FALSE }

LET show(a, b, c) BE writef("%n %n %n*n", a, b, c)

LET second(a) = (@a)!1

LET start() BE
{ LET alias = show
  writef("%n %n*n", 5, 7)
  show(1)
  writef("%n %n*n", 5, 7)
  alias(1)
  alias := writef
  alias("%n %n %n %n*n", 1)
  IF debugging DO second(1, 2)
  writef("%n*n", second(9))
}
