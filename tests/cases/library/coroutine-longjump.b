// cells: 32 64
// LONGJUMP works within a coroutine, and out of two of them at once.
GET "libhdr"

STATIC { main.level; main.label; inner }

LET leave(wanted, label) BE longjump(wanted, label)

LET inner.body() BE
{ LET here = level()
  cowait(1)
  leave(here, local)
  writes("not reached*n")
local:
  writes("within*n")
  leave(main.level, main.label)
}

LET outer.body() BE { callco(inner, 0); writes("not reached*n") }

LET start() = VALOF
{ LET outer, room = createco(outer.body, 50), stacksize()
  main.level, main.label, inner := level(), back, createco(inner.body, 50)
  callco(inner, 0)
  callco(outer, 0)
  writes("not reached*n")
back:
  writef("out %n %n %n*n", deleteco(inner), deleteco(outer), stacksize() = room)
  RESULTIS 0
}
