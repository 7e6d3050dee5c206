// A name from 100 up is the library's if its old value is saved before it is assigned.
GLOBAL { start: 1; writes: 60; wrch: 300; saved: 301 }

LET shout(ch) BE saved(ch = 'a' -> 'A', ch)

LET start() BE
{ saved := wrch
  wrch := shout
  writes("a*n")
  wrch := saved
  writes("a*n")
}
