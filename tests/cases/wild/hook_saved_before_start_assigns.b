// START's assignment comes after a call that saves the old value, so this wrch is the library's.
GLOBAL { start: 1; writes: 60; wrch: 300; saved: 301 }

LET shout(ch) BE saved(ch = 'a' -> 'A', ch)

LET save() BE saved := wrch

LET start() BE
{ save()
  wrch := shout
  writes("a*n")
}
