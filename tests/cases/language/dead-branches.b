// A branch that a constant condition rules out may divide by zero or overflow the cell.
GET "LIBHDR"
MANIFEST $( PARTS = 0; SHARE = PARTS = 0 -> 1, 100 / PARTS $)
MANIFEST $( TOP = BITSPERWORD > 64 -> 99999999999999999999999, 2 & 4 -> 3, 4 $)
LET START() BE
$( LET I = 3
   FOR I = I + 1 TO I + 1 DO WRITEN(I)
   WRITEF(" %N %N*N", SHARE, TOP)
$)
