// spec: a loop that does more than copy, fill, compare or search is left as it is
// cell-ir lacks: %copy
// cell-ir lacks: %search
GET "libhdr"

// Each iteration stores what the one before it read.
LET delay(s, n) BE
{ LET carried = '-'
  FOR i = 1 TO n DO { LET ch = s%i; s%i := carried; carried := ch }
}

// Only some iterations count.
LET count(s, ch) = VALOF
{ LET n = 0
  FOR i = 1 TO s%0 IF s%i = ch DO n := n + 1
  RESULTIS n
}

// The record is read only after a character has passed, and there may be no record.
LET prefix(s, record) = VALOF
{ LET i = 1
  WHILE s%i = 'a' & i < record!1 DO i := i + 1
  RESULTIS i
}

LET start() BE
{ LET s = "banana"
  delay(s, s%0)
  writes(s); writen(count(s, 'a')); writen(prefix(s, 0)); newline()
}
