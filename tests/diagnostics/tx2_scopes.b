// flags: --dialect tx2
GET 'libhdr'
EXTERNAL { once }
LET once() = 1
LET once() = 2
LET start() BE
{ LET x = 1
  LET f(y) = x + y
  { LET again = 2
again → newline() }
  { twice → newline() }
  { twice → newline() }
}
