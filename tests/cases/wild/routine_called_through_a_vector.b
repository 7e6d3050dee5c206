// A routine's value may reach its call through a vector, or as a result.
GLOBAL $( START: 1; WRITES: 73; NEWLINE: 74 $)

LET ENDER() = NEWLINE

LET START() BE
$( LET V = VEC 0
   V!0 := WRITES;
   (V!0)("x")
   ENDER()()
$)
