// spec: standard 5.5: a counter that the body sets to the largest number wraps, and the loop goes on
GET "libhdr"

LET rounds(last, jump) = VALOF
{ LET count = 0
  FOR i = 0 TO last DO
  { count := count + 1
    TEST i < 0 THEN i := last ELSE IF i = jump DO i := maxint
  }
  RESULTIS count
}

LET exposed.rounds(last, offset) = VALOF
{ LET count = 0
  FOR i = 0 TO last DO
  { count := count + 1
    (@i)!offset := i < 0 -> last, i = 3 -> maxint, i
  }
  RESULTIS count
}

LET start() BE
{ // The end of the input is -1, which the optimiser cannot know.
  LET zero = rdch() + 1
  writef("%n %n %n*n", rounds(9, 3), rounds(zero + 9, zero + 3), exposed.rounds(9, zero))
}
