// flags: --allow-null-reads
// exit: 70
// stderr: wild address
// The library's reads for the program give 0 too.
GET "libhdr"

LET start() BE
{ LET nothing = getvec(-1)
  writef("%n %n %n*n", nothing!5, nothing%9, getword(nothing, 1))
  nothing!5 := 1
}
