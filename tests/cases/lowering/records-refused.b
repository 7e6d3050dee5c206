// spec: a record that a second address can reach stays in the store
GET "libhdr"
STATIC { kept }

LET add(totals, x) BE { kept := totals; totals!0 := totals!0 + x }

LET start() BE
{ LET totals = getvec(1)
  totals!0 := 0
  FOR i = 1 TO 10 DO { add(totals, i); kept!0 := kept!0 + 100 }
  writen(totals!0); newline()
}
