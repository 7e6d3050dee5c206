// The oldest programs have their own ABS, FIX or FLOAT. The words that they leave alone still work.
GET "LIBHDR"
STATIC $( FLOAT = 5 $)
LET START() BE WRITEF("%N %N %N*N", FIX(1, 2) * 2, FLOAT - 1, ¬ ABS -3 ¬= 3)
AND FIX(A, B) = A + B
