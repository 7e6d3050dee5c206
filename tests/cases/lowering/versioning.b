// spec: a loop keeps its row pointer in a register only if its stores miss it
GET "LIBHDR"
LET set(m, n, value) BE FOR j = 0 TO n DO m!0!j := value + j // remark: faster version
LET show(v) BE FOR j = 0 TO 3 DO $( WRITEN(v!j); WRCH(j = 3 -> '*N', '*S') $)
LET START() BE
$( LET m, row = GETVEC(3), GETVEC(3)
   m!0 := row
   set(m, 3, 10)
   show(row)
   // The first store now replaces the row pointer, and the next goes to the new row.
   FOR j = 0 TO 3 DO row!j := 0
   m!0 := m
   set(m, 1, row + 1)
   row!2 := row!2 - row + 3
   show(row)
$)
