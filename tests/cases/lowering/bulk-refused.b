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

// A counter in the store must move by a constant, and a character only by 1.
LET spread(s, t) BE FOR i = 1 TO s%0 DO { t%i := s%i; t%0 := t%0 + 2 }

// The difference of two cells may wrap, so its sign does not order them.
LET rising(a, b, n) = VALOF
{ FOR i = 0 TO n IF a!i - b!i < 0 RESULTIS i
  RESULTIS -1
}

// The flag is set to a value that keeps the loop going.
LET marks(s) = VALOF
{ LET going, i = 1, 1
  WHILE going & i <= s%0 DO { IF s%i = 'n' DO going := 2; i := i + 1 }
  RESULTIS i + going
}

LET start() BE
{ LET s = "banana"
  delay(s, s%0)
  writes(s); writen(count(s, 'a')); writen(prefix(s, 0)); newline()
  { LET t = "      "
    t%0 := 250; spread(s, t); writes(t); writen(marks(s))
    writen(rising((TABLE minint, 0), (TABLE 1, 1), 1)); newline()
  }
}
