// cells: 32
// Classic source takes the nearest number, and its plain operators are always the integer ones.
GET "LIBHDR"
LET START() BE
$( LET HALF = 0.5
   WRITEF("%X8 %X8 %N*N", 1234.56789, HALF + 1, FIX 2.9)
$)
