// spec: docs/linking.md: an export never captures a function that generated code calls
// flags: --export fmod --export fmodf
// cells: 32 64
GET "libhdr"
GLOBAL { fmod: ug; fmodf }
LET fmod(a, b) = a MOD b
LET fmodf(a, b) = 0
LET start() BE
{ LET FLT x = FLOAT (10 + randno(1))
  writef("%n %n %n*n", fmod(17, 5), FIX (x MOD 4.5), FIX sys(Sys_flt, fl_mod, x, 4.0))
}
