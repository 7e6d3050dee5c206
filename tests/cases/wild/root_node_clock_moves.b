// cells: 32 64
// needs: clock
GET "libhdr"

LET start() BE
{ LET first = rtn_msecs!rootnode
  UNTIL rtn_msecs!rootnode ~= first LOOP
  IF rootnode!rtn_days > 19000 DO writes("moved*n")
}
