// flags: --deny called-by-number
// Names that are never called, or that are given the program's own procedures, are not the library's.
GLOBAL
$( start: 1; writef: 76; level: 200; time: 201; wrch: 202; random: 203; cos: 204; total: 205
$)

LET add(n) BE total := total + n

LET seven() = 7

LET start() BE
$( level := level + 1
   wrch := add
   wrch(5)
   IF random = 0 DO random := seven
   cos := 0
   writef("%n %n %n %n %n*n", level, time, total, random(), cos)
$)
