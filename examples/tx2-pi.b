// Writes pi to 200 places, by Machin's formula, in the BCPL of the TX-2 computer (1969).
//
//     bcpl run --dialect tx2 examples/tx2-pi.b
//
// A number is a vector of digits in base 100000, with the whole part in cell 0. The last few
// digits take the rounding errors. A remainder times the base needs 33 of a cell's 36 bits.

GET 'libhdr'

MANIFEST { Base = 100000 || Shown = 40 || Last = 43 }

LET Set(number, whole) BE
{ number|0 = whole
  FOR i = 1 TO Last DO number|i = 0
}

// Sets `quotient`, which may be `number` itself, and says whether anything is left of it.
LET Divide(quotient, number, divisor) = VALOF
{ LET carry, any = 0, FALSE
  FOR i = 0 TO Last DO
  { LET part = carry * Base + number|i
    quotient|i = part / divisor
    carry = part REM divisor
    UNLESS quotient|i EQ 0 DO any = TRUE
  }
  RESULTIS any
}

// Adds factor * arctan(1/x) to `sum`, whose digits may then be out of range.
LET AddArctan(sum, factor, x) BE
{1 LET sign, odd = (factor LS 0 → -1, 1), 1
   LET power = VEC Last
   LET term = VEC Last
   Set(power, sign * factor * x)
   WHILE Divide(power, power, x * x) DO
   { Divide(term, power, odd)
     FOR i = 0 TO Last DO sum|i = sum|i + sign * term|i
     sign, odd = -sign, odd + 2
}1

LET Normalise(number) BE FOR place = 1 TO Last DO
{ LET i = Last + 1 - place
  LET digit = (number|i REM Base + Base) REM Base
  number|(i - 1) = number|(i - 1) + (number|i - digit) / Base
  number|i = digit
}

LET start() BE
{ LET pi = VEC Last
  Set(pi, 0)
  AddArctan(pi, 16, 5) || AddArctan(pi, -4, 239)
  Normalise(pi)
  writef('%N.*n', pi|0)
  FOR i = 1 TO Shown DO writef('%Z5%S', pi|i, (i REM 10 EQ 0 → '*n', '*s'))
}
