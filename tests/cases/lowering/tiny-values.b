// spec: an indirect call tests for tiny procedures first, and still pads and drops arguments
GET "libhdr"

LET first(a) = a
LET third(a, b, c) = c + 1
LET shown(a, b) = VALOF { writen(b); wrch(' '); RESULTIS a }

LET start() BE
{ LET table = getvec(99)
  table!0, table!1, table!2 := first, third, shown
  FOR i = 0 TO 2 DO { writen((table!i)(7, 8)); newline() }
}
