// spec: a loop keeps exposed globals in registers, and notices a store that hits one
GET "libhdr"
GLOBAL { low: ug; high; total; targets }

LET visit(i) BE IF low <= i <= high DO
{ !(targets!(i & 3)) := i + 2
  total := total + low + high
}

LET run() BE
{ low, high, total := 1, 6, 0
  FOR i = 0 TO 9 DO visit(i) // remark: in registers
  writen(total); newline()
}

LET start() BE
{ targets := getvec(4)
  FOR i = 0 TO 3 DO targets!i := targets + 4 // remark: faster version
  run()
  targets!2 := @high // remark: stays in memory; stays in memory; stays in memory; stays in memory
  run()
}
