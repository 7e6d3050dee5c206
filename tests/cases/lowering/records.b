// spec: a record whose address stays in one local keeps its fields in registers
GET "libhdr"

LET add(totals, x) BE totals!0, totals!1 := totals!0 + 1, totals!1 + x

LET tally(n) BE
{ LET totals = getvec(1) // remark: the fields of
  UNLESS totals RETURN
  totals!0, totals!1 := 0, 0
  FOR i = 1 TO n DO add(totals, i) // remark: by reference
  writen(totals!0); wrch(' '); writen(totals!1); newline()
  freevec(totals)
}

LET add.squares(totals, n) BE FOR i = 1 TO n DO totals!0 := totals!0 + i * i

// The local starts at 0, and the loop is in a callee.
LET squares(n) BE
{ LET totals = 0
  IF n > 0 DO totals := getvec(0) // remark: the fields of
  UNLESS totals RETURN
  totals!0 := 0
  add.squares(totals, n) // remark: by reference
  writen(totals!0); newline()
  freevec(totals)
}

LET start() BE { tally(10); tally(20); squares(0); squares(3) }
