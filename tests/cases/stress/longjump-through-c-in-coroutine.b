// spec: docs/linking.md: LONGJUMP cannot pass through C, on a coroutine's stack either
// flags: --export visit
// needs: libc
// cells: 32 64
// exit: 70
// stderr: LONGJUMP cannot pass through a C function
GET "libhdr"

GLOBAL { visit: ug; recovery.level; recovery.label }
EXTERNAL { visit.through.c : "visit" }

LET visit(jumps) BE IF jumps DO longjump(recovery.level, recovery.label)

LET body(jumps.in.c) BE
{ visit.through.c(jumps.in.c)
  visit(TRUE)
}

LET start() BE
{ recovery.level, recovery.label := level(), first
  callco(createco(body, 200), FALSE)
first:
  writes("C had returned*n")
  recovery.label := second
  callco(createco(body, 200), TRUE)
second:
  writes("jumped over C*n")
}
