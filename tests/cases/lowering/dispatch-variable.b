// spec: the whole of such a routine is linked for an argument that is not constant
// needs: hosted
// cell-ir has: call sys(
GET "libhdr"
LET start() BE { sys(Sys_sawrch + rdch() + 1, 'A'); newline() }
