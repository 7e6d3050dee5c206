// With words-count.b, the source of the objects whose names begin with `words`.
SECTION "main"
NEEDS "count"
GET "words.h"

LET start() = VALOF
{ LET lengths = getvec(9)
  LET words = 0
  letters := 0
  words := count.words("objects outlive their compiler", lengths)
  FOR i = 0 TO words - 1 DO writef("%i2", lengths!i)
  writef("*n%n words, %n letters, longest %n*n", words, letters, longest(lengths, words))
  freevec(lengths)
  RESULTIS 0
}
