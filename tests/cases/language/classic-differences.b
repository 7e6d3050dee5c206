// What the same text means without braces: see modern-differences.b.
GET "libhdr"

STATIC $( count = 0 $)
LET tick() = VALOF $( count := count + 1; RESULTIS count $)

LET start() BE
$( LET back, t, a..b = -2, 0, 7
   t := TABLE 2, 1
   writef("%n %n*n", 0 < tick() < 2, count)
   writef("%n %n*n", count, tick())
   writef("%n*n", count + tick())
   writef("%n %c %n*n", 20 << back, "abc"%t!0, a..b)
   FOR i = 1 TO 2 DO
   $( WHILE VALOF $( BREAK; RESULTIS TRUE $) DO wrch('!')
      writen[i]
   $)
   newline()
$)
