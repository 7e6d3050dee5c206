// Words that came late to BCPL are not reserved, and still work where only they can be meant.
get "libhdr"
|| The old forms of comment |* also
|* work, and /* these */ do not nest here: *|
/* one /* level */
static $( next = 1; exit = 2; mod = 3; section = 4; flt = 5; lt = 6 $)
let match(a, b) = a + b
let skip() be wrch('s')
let start() be
$( let nil = 7
   next := next + 1
   if next mod := mod mod 2
   skip()
   writef(" %n %n %n %n*n", match(next, exit), mod xor section, flt lt lt, nil)
$)
