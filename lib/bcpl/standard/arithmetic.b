// Scaled arithmetic and random numbers.

EXTERNAL { scaled.quotient : "%muldiv" }

MANIFEST
{ // Cintsys's generator: 2147001325 and 715136305, of which a 16-bit cell keeps the low halves.
  random.multiplier = (#x7FF8 << 16) | #xA3ED
  random.increment = (#x2AA0 << 16) | #x1D31
  first.seed = 12345
}

LET muldiv(a, b, c) = VALOF
{ LET quotient = scaled.quotient(a, b, c)
  // The remainder fits a cell, so it survives the wrapping of both products.
  result2 := a * b - quotient * c
  RESULTIS quotient
}

LET random(seed) = seed * random.multiplier + random.increment

LET randno(upb) = VALOF
{ randseed := random(randseed)
  RESULTIS (ABS (randseed / 3)) MOD upb + 1
}

LET setseed(seed) = VALOF
{ LET previous = randseed
  randseed := seed
  RESULTIS previous
}
