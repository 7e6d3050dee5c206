// The program sets this RANDOM through the global vector's address, so it is not the library's.
GLOBAL $( START: 1; WRITEF: 76; RANDOM: 150 $)

LET TWICE(N) = 2 * N

LET START() BE
$( (@START - 1)!150 := TWICE
   WRITEF("%N*N", RANDOM(21))
$)
