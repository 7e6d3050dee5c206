GET "libhdr"

MANIFEST { size : 10; 3 }

LET first(a, b BE writen(a)

AND second(x) BE
{ LET y := 1
  LET TO = 2
  IF x := 3 DO newline()
  TEST x > 0 THEN writen(x)
  x := (x + 1
  y := x
     + 2
  newline
  x, y = 1, 2
  FOR i = 1 TO DO newline()
}

LET count = 0
writes("done")
