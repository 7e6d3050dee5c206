// In modern source a negative count shifts the other way, whether or not it is constant.
GET "libhdr"

LET start() BE
{ FOR n = -2 TO 2 DO
  { LET x = 20
    x >>:= n
    writef("%n %n, ", 20 << n, x)
  }
  writef("%n %n %n*n", 20 << -2, 20 >> -2, 20 << minint)
}
