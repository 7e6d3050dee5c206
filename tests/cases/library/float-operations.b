// cells: 32 64
// The operations of Sys_flt that the library works out from a number's bits.
GET "libhdr"

LET start() = VALOF
{ LET tiniest = ON64 -> -1074, -149
  writef("%4.2f ", sys(Sys_flt, fl_frexp, -12.0)); writef("%n*n", result2)
  writef("%4.2f ", sys(Sys_flt, fl_frexp, 1)); writef("%n*n", result2 - tiniest)
  writef("%4.1f %n ", sys(Sys_flt, fl_ldexp, 0.75, 4), sys(Sys_flt, fl_ldexp, 1.5, tiniest))
  writef("%n %3.1f*n", sys(Sys_flt, fl_ldexp, 1.0, minint), sys(Sys_flt, fl_ldexp, 1, -tiniest))
  writef("%4.2f ", sys(Sys_flt, fl_modf, -2.25)); writef("%4.2f*n", result2)
  writef("%n %5.3f*n", sys(Sys_flt, fl_F2N, 1000, -1.2345678), sys(Sys_flt, fl_N2F, 8, 3))
  writef("%3.1f %3.1f*n", sys(Sys_flt, fl_radius3, 1.0, 2.0, 2.0), sys(Sys_flt, fl_mod, 7.5, 2.0))
  writef("%x8 ", sys(Sys_flt, fl_64to32, 0.1))
  writef("%x8 ", sys(Sys_flt, fl_32to64, #x3DCCCCCD)); writef("%x8*n", result2)
  RESULTIS 0
}
