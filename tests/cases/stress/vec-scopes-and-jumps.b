// spec: standard 6.6: a vector takes stack from its declaration to the end of its block
// needs: hosted
// cells: 32 64
GET "libhdr"

STATIC { before; wanted.level; wanted.label }

LET fill(v, upb, n) BE FOR i = 0 TO upb DO v!(i * randno(1)) := n

LET show(what) BE
{ LET own = VEC 19
  fill(own, 19, -1)
  writef("%s %n*n", what, (before - stacksize()) / 1000)
}

LET leave() BE longjump(wanted.level, wanted.label)

LET start() BE
{ before := stacksize()
  FOR i = 1 TO 2 DO
  { show("outside")
    { LET early = show("before the declaration")
      LET v = VEC 1000
      fill(v, 1000, i)
      show("inside")
      IF i = 1 LOOP
      { LET w = VEC 2000
        fill(w, 2000, 0)
        show("nested")
        IF v!1000 = 2 GOTO out
      }
    }
  }
out:
  show("after GOTO")
  { LET kept = VEC 3000
    fill(kept, 3000, 7)
    wanted.level, wanted.label := level(), landed
    { LET v = VEC 4000
      fill(v, 4000, 8)
      leave()
    }
landed:
    show("after LONGJUMP")
    writef("%n %n*n", kept!0, kept!3000)
  }
}
