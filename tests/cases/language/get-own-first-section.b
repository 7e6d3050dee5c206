// `GET ""` reads the main file up to its first dot, and a dot in any GET file ends that file.
GET "LIBHDR"
GLOBAL $( TWICE : FIRSTFREEGLOBAL $)
MANIFEST $( SEED = 21 $)
.
GET ""
LET START() BE WRITEF("%N*N", TWICE(SEED))
.
GET ""
LET TWICE(N) = 2 * N
