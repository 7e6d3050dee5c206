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

LET start() BE { tally(10); tally(20) }
