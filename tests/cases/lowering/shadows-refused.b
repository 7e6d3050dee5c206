// spec: a loop whose every iteration calls something that may store reads its globals afresh
GET "libhdr"
GLOBAL { limit: ug; holder }

LET shrink(n) BE IF n > 0 DO { !(!holder) := !(!holder) - 1; shrink(n - 1) }

LET start() BE
{ LET v = getvec(99)
  holder := getvec(0)
  !holder, limit := @limit, 9 // remark: stays in memory; stays in memory
  FOR i = 0 TO 3 DO
  { shrink(1)
    v!i := limit * limit + limit
  }
  writen(v!0); wrch(' '); writen(v!3); newline()
}
