// cells: 32 64
// Digits of an escape may be separated, and `*#g` switches one quotation to GB2312.
GET "libhdr"

LET dump(s) BE { FOR i = 1 TO s%0 DO writef(" %x2", s%i); newline() }

LET start() BE
{ dump("*##0020_0000*x4_1*x41_")
  dump("*#g*#1601*#0065*#u*#00e9")
  dump("*#00e9")
  writef("%n %x4 %x4*n", '*#g*#1601', '*#1601', 'é')
}
