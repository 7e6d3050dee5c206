// What the same text means with braces: see classic-differences.b.
GET "libhdr"

STATIC { count = 0 }
LET tick() = VALOF { count := count + 1; RESULTIS count }

LET start() BE
{ LET t = TABLE 2, 1
  writef("%n %n*n", 0 < tick() < 2, count)
  writef("%n %n*n", count, tick())
  writef("%n %n*n", count, count > 0 -> tick(), 0)
  writef("%n*n", count + tick())
  writef("%n %n*n", t[1], '*e')
  FOR i = 1 TO 2 DO
  { WHILE BREAK DO wrch('!')
    writen(i)
  }
  newline()
}
