// spec: standard 3.2.2, 3.3: a word that the standard lacks is a name, even after no semicolon
GET "LIBHDR"

GLOBAL $( XOR: 100; FLT: 101 $)

LET GT(N) BE WRITEN(N)
AND MATCH(N) BE WRITEN(N)
AND EVERY(N) BE WRITEN(N)
AND NEXT(N) BE WRITEN(N)
AND EXIT(N) BE WRITEN(N)
AND SKIP(N) BE WRITEN(N)
AND NEEDS(S) BE WRITES(S)
AND SECTION(S) BE WRITES(S)
AND EXTERNAL(N) BE WRITEN(N)

LET START() BE
$( LET A, LT = 0, 0
   LET GR = VEC 1
   LET MOD = VEC 1
   A := 1  GT(1)  MATCH(2)  EVERY(3)  NEXT(4)  EXIT(5)  SKIP(6)
   A := 2  NEEDS("7")  SECTION("8")  EXTERNAL(9)
   A := 3  GR!1 := 4  MOD%0 := 5  LT, XOR := 6, 7  FLT := 8
   IF A GOTO LS
   A := 0  LS: WRITEF(" %N %N %N %N %N %N*N", A, GR!1, MOD%0, LT, XOR, FLT)
$)
