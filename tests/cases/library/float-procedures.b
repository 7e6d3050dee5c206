// spec: standard A13
// The procedure packet has the same results at every width, and its arguments may coincide.
GET "LIBHDR"

LET START() BE
$( LET A = VEC FP.LEN
   LET B = VEC FP.LEN
   FDIV(FFLOAT(-15, A), FFLOAT(4, B), A)
   WRITEF("%N %N ", FFIX(A), FFIX(FABS(A, B)))
   WRITEF("%N ", FFIX(FMULT(A, A, A)))
   WRITEF("%N ", FFIX(FMINUS(FPLUS(A, A, A), FNEG(B, B), A)))
   WRITEF("%N %N %N*N", FCOMP(A, B), FCOMP(B, A), FCOMP(B, B))
$)
