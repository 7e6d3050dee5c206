// Names in a pattern stand for the matched cells, and jumps may stand as patterns and values.
GET "libhdr"

LET swap : [a, [b, c]] BE { LET t = a; a := c; c := t; b +:= 1 }

LET size
: -9..-1 | =(bitsperword * 100) => "odd"
: 0, (>0 <10) => "digit"
: n => n > 5 -> NEXT, "small"
: ? => "large"
.

LET start() BE
{ LET inner = TABLE 1, 2
  LET outer = VEC 1
  outer!0, outer!1 := 9, inner
  swap(outer)
  writef("%n %n %n*n", outer!0, inner!0, inner!1)
  writef("%s %s %s %s*n", size(-3), size(0, 4), size(0, 40), size(6))
  FOR i = 1 TO 9 DO
    MATCH (i)
    : 2 LOOP BE wrch('!')
    : 3 BE NEXT
    : 5 BE BREAK
    : n BE writen(n)
  writef(" %n*n", EVERY (5) : >1 => 1 : >2 => EXIT : ? => 100)
}
