// flags: --deny called-by-number
// TRIPOS's variables lie where this library has SELECTINPUT, RDCH and WRCH. RESULT2 is still shared.
GLOBAL
$( START: 1; RESULT2: 10; RETURNCODE: 11; TCB: 13; TASKID: 14
   RDCH: 54; WRCH: 56; READN: 67; WRITEF: 74
$)

LET START() BE
$( TCB, TASKID, RESULT2 := 3, 4, 99
   READN()
   WRITEF("%N %N %N %N", RETURNCODE, TCB, TASKID, RESULT2)
   WRCH('*N')
$)
