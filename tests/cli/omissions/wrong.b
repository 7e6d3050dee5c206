GET "libhdr"
GLOBAL { previous: ug; sum }

LET show(a, b) BE writef("%n %n*n", a, b)
LET pass.on(a, b) BE show(b, a)
LET is.repeat(line) = line = previous
LET second(a, b) = b
LET copy(a, b) BE { LET c = b; writen(c) }

LET start() BE
{ pass.on(1)
  writed(is.repeat(0))
  FOR i = 1 TO readn() DO sum := sum + i
  previous := second(1)
  copy(1)
}
