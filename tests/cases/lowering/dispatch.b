// spec: a library routine that switches on a constant argument is linked for that case alone
// cell-ir has: call sys.11(
// cell-ir lacks: call sys(
GET "libhdr"
LET start() BE { sys(Sys_sawrch, 'A'); newline() }
