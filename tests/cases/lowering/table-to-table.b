// spec: standard 4.3.1: an address is an integer, so one table's can be indexed into another
GET "LIBHDR"
LET START() BE
$( LET t = TABLE 0, 0
   LET u = TABLE 0, 0
   LET gap = u - t + RDCH() + 1
   u!0 := 1
   t!gap := 2
   WRITEN(u!0)
   u!1 := 3
   t%(gap * BYTESPERWORD + BYTESPERWORD), t%(gap * BYTESPERWORD + 2 * BYTESPERWORD - 1) := 0, 0
   WRITEN(u!1)
   NEWLINE()
$)
