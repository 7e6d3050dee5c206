GET "libhdr"
GLOBAL { previous: ug; limit; saved; hook.count }

LET complain(format, a, b) BE writef(format, a, b)
LET total(count, a, b) = count = 1 -> a, a + b
LET all(count, first) = (@first)!(count - 1)
LET fill(node, a, b) BE node!0, node!1 := a, b
LET optional(a, b) = VALOF { IF a = 0 DO b := 1; RESULTIS a + b }
LET copied(a, b) BE { LET c = b; IF a DO writen(c) }
LET set.limit() BE limit := 3
LET apply(f) BE f()

LET show(line, is.first) BE
{ UNLESS is.first IF line = previous RETURN
  previous := line
}

LET start() BE
{ LET node, old = getvec(1), saved
  complain("plain")
  fill(node, total(1, 2) + all(1) + optional(0))
  apply(set.limit)
  copied(0)
  FOR i = 1 TO limit DO
  { IF i > 1 DO writen(hook.count)
    hook.count := i
    show(i, i = 1)
  }
  saved := old
}
