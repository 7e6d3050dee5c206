// WRCH is replaced through the program's own number for it, and WRITEF follows.
GLOBAL { start: 1; wrch: 41; writef: 94; capitalch: 96 }
STATIC { original }

LET shout(ch) BE original(capitalch(ch))

LET start() BE
{ original := wrch
  wrch := shout
  writef("quiet %n*n", 12)
  wrch := original
  writef("quiet*n")
}
