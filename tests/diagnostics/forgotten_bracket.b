GET "libhdr"

LET first() BE
{ FOR i = 1 TO 3 DO
  { writen(i)
  newline()
}

LET second() BE { first() }
