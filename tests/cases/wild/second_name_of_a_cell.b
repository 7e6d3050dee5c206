// A header may give one cell several names. The one that the program uses decides.
GLOBAL $( START: 1; FETCH: 15; GETBYTE: 15; WRITEF: 74 $)

LET START() BE WRITEF("%N*N", GETBYTE("abc", 2))
