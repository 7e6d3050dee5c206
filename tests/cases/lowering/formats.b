// spec: a literal format is expanded
// cell-ir lacks: writef
GET "LIBHDR"
LET START() BE
   WRITEF("%S|%C|%N|%I4|%X2|%O2|%B3|%3Z|%T3|%U1%%*N", "ab", 'c', -5, 42, 15, 15, 5, 7, "x", 9) // remark: expanded
