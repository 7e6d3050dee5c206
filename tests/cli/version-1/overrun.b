// The source of overrun.o, which was compiled with `-g --checks` and so must report its line.
GET "libhdr"

LET fill(vector, upb) BE FOR i = 0 TO upb DO vector!i := i

LET start() BE fill(getvec(3), 4)
