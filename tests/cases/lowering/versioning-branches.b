// spec: a row pointer is read early only if every way round the loop reads it
GET "LIBHDR"
LET larger(a, b) = a > b -> a, b
LET merge(m, n) BE
   FOR j = 0 TO n DO m!0!j := j = 0 -> m!1!j, larger(m!1!j, m!0!(j - 1)) // remark: faster version
LET copy.if(m, wanted, n) BE FOR j = 0 TO n IF wanted DO m!0!j := m!1!j + 1
LET START() BE
$( LET m = GETVEC(20)
   m!0, m!1 := GETVEC(3), TABLE 2, 1, 5, 3
   merge(m, 3)
   copy.if(0, RDCH() > 0, 3)
   FOR j = 0 TO 3 DO WRITEN(m!0!j)
   NEWLINE()
$)
