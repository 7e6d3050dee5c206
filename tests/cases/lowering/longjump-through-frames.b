// spec: LONGJUMP passes inner levels, indirect calls and APTOVEC, and gives their store back
GET "LIBHDR"
STATIC $( outer = 0; target = 0; passed = 0 $)
LET leap(v, n) BE $( v!n := 0; LONGJUMP(outer, target) $)
LET inner(f) BE
$( LET own, label = LEVEL(), 0
   label, passed := never, passed + 1
   APTOVEC(f, 50)
never:
   WRITES("not passed*N")
$)
LET START() BE
$( LET rounds, room = 0, STACKSIZE()
   outer, target := LEVEL(), again
again:
   rounds := rounds + 1
   IF rounds < 3 DO inner(leap)
   WRITEN(rounds); WRITED(room = STACKSIZE(), 3); WRITED(passed, 2); NEWLINE()
$)
