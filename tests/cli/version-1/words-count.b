SECTION "count"
NEEDS "longest"
GET "words.h"

LET count.words(text, lengths) = VALOF
{ LET words, length = 0, 0
  FOR i = 1 TO text%0 + 1 TEST i <= text%0 & text%i ~= ' '
  THEN length, letters := length + 1, letters + 1
  ELSE { lengths!words := length
         words, length := words + 1, 0
       }
  RESULTIS words
}
.
SECTION "longest"
GET "words.h"

LET longest(lengths, words) = VALOF
{ LET best = 0
  FOR i = 0 TO words - 1 IF lengths!i > best DO best := lengths!i
  RESULTIS best
}
