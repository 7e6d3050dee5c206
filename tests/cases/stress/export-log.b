// spec: docs/linking.md: an export never captures a function that the library calls
// flags: --export log
// cells: 32 64
GET "libhdr"
GLOBAL { log:ug }
LET log(n) BE writef("log: %n*n", n)
LET start() BE log(FIX sys(Sys_flt, fl_log, FLOAT (999 + randno(1))))
