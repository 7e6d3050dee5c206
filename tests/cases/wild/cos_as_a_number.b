// A program that does arithmetic with `cos` has taken it for a variable, so even 0 selects nothing.
GET "libhdr"

LET cosine(quarters) = (TABLE 1000, 0, -1000, 0)!quarters

LET start() BE FOR quarters = 0 TO 3 DO
{ cos := cosine(quarters)
  writef("%n*n", 5 * cos)
}
