// spec: standard 9.2, A1
// Classic source sees carriage returns and TERMINATOR, and *E writes nothing.
GET "LIBHDR"

LET START() BE
$( LET N = READN()
   WRITEF("%N %N*E %N*N", N, TERMINATOR, RDCH())
   WRITES("a*Eb"); WRCH('*E'); NEWLINE()
$)
