// spec: docs/architecture.md: LONGJUMP cannot pass through C, so trying is a fault
// flags: --export visit
// needs: libc
// cells: 32 64
// exit: 70
// stderr: LONGJUMP cannot pass through a C function
GET "libhdr"

GLOBAL { visit: ug; recovery.level; recovery.label }
EXTERNAL { visit.through.c : "visit" }

LET visit(n) = VALOF
{ IF n = 2 DO longjump(recovery.level, recovery.label)
  RESULTIS n
}

LET start() BE
{ recovery.level, recovery.label := level(), out
  FOR i = 1 TO 3 DO writef("visit %n gave %n*n", i, visit.through.c(i))
  writes("no jump*n")
  RETURN
out:
  writes("jumped*n")
}
