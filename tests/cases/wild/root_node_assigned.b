// cells: 32 64
// needs: clock
// The clock is never written through a value that the program gave to rootnode.
GET "libhdr"

LET start() BE
{ LET own = VEC rtn_msecs
  own!rtn_days, own!rtn_msecs := 3, 4
  rootnode := 0
  writef("%n ", rootnode)
  rootnode := own
  writef("%n %n*n", rootnode!rtn_days, rootnode!rtn_msecs)
}
