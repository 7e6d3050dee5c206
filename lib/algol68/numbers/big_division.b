// Division of big numbers.

// Divides by a positive number that is below the base. The quotient ends as soon as it is exact.
LET big.divide.short(a, divisor, keep) = VALOF
{ LET quotient, rest, index = 0, 0, 0
  UNLESS a RESULTIS 0
  quotient := new.big(a!big.sign, a!big.exponent, keep + 2)
  WHILE index < keep + 2 & (rest | index < a!big.length) DO
  { index := index + 1
    rest := rest * limb.base + (index <= a!big.length -> a!(big.limbs + index), 0)
    quotient!(big.limbs + index), rest := rest / divisor, rest MOD divisor
  }
  quotient!big.length := index
  RESULTIS finish.big(quotient, keep)
}

// Returns limb 0 plus the fraction that the next three stand for, as a REAL.
LET FLT leading.value(limbs) = VALOF
{ LET FLT value, FLT scale = 0.0, 1.0 / FLOAT limb.base
  FOR i = 3 TO 0 BY -1 DO value := value * scale + FLOAT (limbs!i)
  RESULTIS value
}

// Returns the first limb of a number that is not 0, plus the fraction that the others stand for.
LET FLT big.leading.value(n) = VALOF
{ LET limbs = VEC 3
  FOR i = 0 TO 3 DO limbs!i := limb.at(n, n!big.exponent - 1 - i)
  RESULTIS leading.value(limbs)
}

// Long division, with each limb of the quotient estimated in floating point. An estimate may be one
// out, which the next limb makes good by being negative or too large. So nothing is ever added
// back, and carries are seldom passed on. The method is from D. M. Smith's "A multiple-precision
// division algorithm". The quotient takes the dividend's place, limb by limb.
LET divide.long(a, b, keep) = VALOF
{ LET length = keep + 4
  LET quotient = new.big(a!big.sign * b!big.sign, a!big.exponent - b!big.exponent + 2, length + 4)
  LET limbs, FLT inverse = quotient + big.limbs, 1.0 / big.leading.value(b)
  copy.cells(limbs + 2, a + big.limbs + 1, smaller(a!big.length, length + 3))
  FOR i = 2 TO length DO
  { LET estimate = FIX (leading.value(limbs + i) * inverse)
    LET count = smaller(b!big.length, length + 5 - i)
    TEST estimate >= 0
    THEN subtract.multiple(limbs + i - 1, b + big.limbs, count, estimate)
    ELSE add.multiple(limbs + i - 1, b + big.limbs, count, -estimate)
    limbs!(i + 1), limbs!i := limbs!(i + 1) + limbs!i * limb.base, estimate
    IF i MOD products.per.carry = 0 DO pass.carries(limbs, i + 1, i + count - 1)
  }
  pass.carries(limbs, 1, length)
  quotient!big.length := length
  RESULTIS finish.big(quotient, keep)
}

LET big.divide(a, b, keep) = VALOF
{ LET quotient = 0
  nonzero.divisor(b)
  UNLESS a RESULTIS 0
  IF b!big.length > 1 RESULTIS divide.long(a, b, keep)
  quotient := big.divide.short(a, b!(big.limbs + 1), keep)
  quotient!big.sign := a!big.sign * b!big.sign
  quotient!big.exponent := quotient!big.exponent - b!big.exponent + 1
  RESULTIS quotient
}

// Divides by a positive number of one cell.
LET big.divided(a, divisor, keep) = divisor < limb.base -> big.divide.short(a, divisor, keep),
                                    big.divide(a, big.from.int(divisor), keep)

// Returns the exact quotient, rounded towards zero.
LET big.over(a, b) = VALOF
{ LET estimate, quotient, product = 0, 0, 0
  nonzero.divisor(b)
  IF a = 0 | compare.magnitudes(a, b) < 0 RESULTIS 0
  estimate := big.divide(a, b, a!big.exponent - b!big.exponent + 2)
  quotient := big.truncated(estimate)
  // Rounding to nearest can only have gone too far if it has reached a whole number.
  UNLESS quotient = estimate RESULTIS quotient
  product := big.multiply(quotient, b, exactly)
  IF compare.magnitudes(product, a) <= 0 RESULTIS quotient
  RESULTIS big.subtract(quotient, big.from.int(quotient!big.sign), exactly)
}

// The result is never negative.
LET big.mod(a, b) = VALOF
{ LET rest = big.subtract(a, big.multiply(big.over(a, b), b, exactly), exactly)
  RESULTIS big.sign.of(rest) < 0 -> big.add(rest, big.abs(b), exactly), rest
}
