// The mathematical functions of big numbers. Each works with a few more limbs than it is to keep,
// so its error is hardly more than that of the final rounding.

MANIFEST
{ guard.limbs = is.wide -> 2, 5
  // The exponential of a number with more digits than this is beyond the range of every mode.
  largest.exponential.digits = 7
}

// The most precise value of pi so far, and its precision
STATIC { known.pi; known.pi.limbs }

LET big.one() = TABLE 1, 1, 1, 1

// Returns how many limbs of zeros follow the point. Adding 1 to the number would cost as many.
LET smallness(x) = x -> larger(-x!big.exponent, 0), 0

// Whether `term` is too small to change a sum that is kept to so many limbs.
LET is.negligible(term, sum, keep) = term -> term!big.exponent < sum!big.exponent - keep, TRUE

// How often to reduce an argument before summing a series. This balances the two costs.
LET reductions.for(keep) = FIX real.sqrt(FLOAT (keep * limb.digits))

// Raises a number to any power of one cell. It faults before an exponent could overflow.
LET big.power(base, n, keep) = VALOF
{ LET result, rest = big.one(), ABS n
  LET work = keep + 2 * guard.limbs
  IF n < 0 DO base := big.divide(result, base, work)
  { IF (rest & 1) ~= 0 DO result := big.multiply(result, base, work)
    rest := rest >> 1
    UNLESS rest RESULTIS big.rounded(result, keep)
    base := big.multiply(base, base, work)
    IF smallness(base) > largest.written.exponent RESULTIS 0
    IF base & base!big.exponent > largest.written.exponent DO fault.real(call.site())
  } REPEAT
}

// Heron's method, from a root that has half the precision.
LET big.sqrt(x, keep) = VALOF
{ LET root, work, steps = 0, keep + 1, 1
  in.domain(big.sign.of(x) >= 0)
  UNLESS x RESULTIS 0
  TEST keep > 4
  THEN root := big.sqrt(x, keep / 2 + 2)
  ELSE { LET half = floor.quotient(x!big.exponent - 1, 2)
         LET FLT scale = FLOAT (x!big.exponent - 1 > 2 * half -> limb.base, 1)
         root := big.from.real(real.sqrt(big.leading.value(x) * scale))
         root, steps := big.scaled(big.rounded(root, 3), half * limb.digits), 2
       }
  FOR i = 1 TO steps DO
    root := big.divide.short(big.add(root, big.divide(x, root, work), work), 2, work)
  RESULTIS big.rounded(root, keep)
}

// The Chudnovskys' series, which gains fourteen digits with each term.
LET big.pi(keep) = VALOF
{ LET work, k, term = keep + 2 * guard.limbs, 0, big.one()
  LET factor, cube = 0, 0
  LET sum = 0
  IF keep <= known.pi.limbs RESULTIS big.rounded(known.pi, keep)
  factor := big.from.int(13591409)
  // This is 640320 cubed, over -24.
  cube := big.times(big.times(big.from.int(-26680), 640320, exactly), 640320, exactly)
  sum := factor
  UNTIL smallness(term) > work DO
  { LET above, under = big.one(), cube
    LET precision = work - smallness(term) + guard.limbs
    k := k + 1
    above := big.times(big.times(big.from.int(6 * k - 5), 2 * k - 1, exactly), 6 * k - 1, exactly)
    FOR i = 1 TO 3 DO under := big.times(under, k, exactly)
    term := big.divide(big.multiply(term, above, precision), under, precision)
    factor := big.add(factor, big.from.int(545140134), exactly)
    sum := big.add(sum, big.multiply(term, factor, precision), work)
  }
  sum := big.divide(big.times(big.sqrt(big.from.int(10005), work), 426880, work), sum, work)
  known.pi, known.pi.limbs := sum, keep
  RESULTIS big.rounded(sum, keep)
}

// Returns the exponential less one, which is accurate for small arguments too. It halves the
// argument, sums Taylor's series, and then doubles the argument again.
LET big.exp.less.one(x, keep) = VALOF
{ LET halvings = larger(reductions.for(keep) + 3 * big.digits(x) + 4, 0)
  LET work, two = keep + 2 * guard.limbs, big.from.int(2)
  LET term, sum, n = 0, 0, 1
  UNLESS x RESULTIS 0
  x := big.rounded(big.doubled(big.rounded(x, work), -halvings), work)
  term, sum := x, x
  UNTIL is.negligible(term, sum, work) DO
  { LET precision = work - (sum!big.exponent - term!big.exponent) + 1
    n := n + 1
    term := big.divided(big.multiply(term, x, precision), n, precision)
    sum := big.add(sum, term, work)
  }
  FOR i = 1 TO halvings DO sum := big.multiply(sum, big.add(sum, two, work), work)
  RESULTIS big.rounded(sum, keep)
}

LET big.exp(x, keep) = VALOF
{ LET work, growth = keep + guard.limbs, 0
  IF big.digits(x) > largest.exponential.digits DO
  { IF x!big.sign > 0 DO fault.real(call.site())
    RESULTIS 0
  }
  growth := big.add(big.exp.less.one(big.abs(x), work), big.one(), work)
  RESULTIS big.sign.of(x) < 0 -> big.divide(big.one(), growth, keep), big.rounded(growth, keep)
}

// Returns a logarithm whose absolute error is below the last of so many limbs after the point.
// Halley's method triples the number of correct digits at each step.
LET absolute.ln(x, limbs) = VALOF
{ LET work = limbs + 2 * guard.limbs
  LET y = limbs > 6 -> absolute.ln(x, limbs / 3 + 2), big.rounded(big.from.real(
    real.ln(big.leading.value(x)) + FLOAT (x!big.exponent - 1) * real.ln(FLOAT limb.base)), 4)
  { LET power = big.exp(y, work)
    LET step = big.divide(big.subtract(x, power, work), big.add(x, power, work), work)
    y := big.add(y, big.add(step, step, work), work)
    IF step = 0 | -3 * big.digits(step) > limbs * limb.digits RESULTIS y
  } REPEAT
}

LET big.ln(x, keep) = VALOF
{ LET excess = big.subtract(x, big.one(), keep)
  in.domain(big.sign.of(x) > 0)
  RESULTIS excess -> big.rounded(absolute.ln(x, keep + smallness(excess) + 2), keep), 0
}

LET big.log(x, keep) = VALOF
{ LET work = keep + guard.limbs
  RESULTIS big.divide(big.ln(x, work), big.ln(big.from.int(10), work), keep)
}

// A negative number may be raised only to a whole power.
LET big.power.real(x, y, keep) = VALOF
{ LET work = keep + 2 * guard.limbs
  IF y = big.truncated(y) & fits.int(y) RESULTIS big.power(x, big.to.int(y), keep)
  in.domain(x | y!big.sign > 0)
  RESULTIS x -> big.exp(big.multiply(big.ln(x, work), y, work), keep), 0
}

LET big.cbrt(x, keep) = VALOF
{ LET work = keep + 2 * guard.limbs
  UNLESS x RESULTIS 0
  RESULTIS big.with.sign(big.exp(big.divided(big.ln(big.abs(x), work), 3, work), keep), x!big.sign)
}

// Rounds halves away from zero.
LET big.nearest(x) =
  x = 0 | x!big.length <= x!big.exponent -> x, x!big.exponent < 0 -> 0,
  big.truncated(big.add(x, big.scaled(big.from.int(5 * x!big.sign), -1), exactly))

// Returns the sine of a small angle. It divides the angle by three several times, sums Taylor's
// series, and then uses sin 3x = (3 - 4 sin^2 x) sin x.
LET small.sine(x, keep) = VALOF
{ LET work, thirds = keep + guard.limbs, reductions.for(keep) / 3
  LET term, sum, square, n = 0, 0, 0, 1
  UNLESS x RESULTIS 0
  FOR i = 1 TO thirds DO x := big.divide.short(x, 3, work)
  term, sum, square := x, x, big.negate(big.multiply(x, x, work))
  UNTIL is.negligible(term, sum, work) DO
  { LET precision = work - (sum!big.exponent - term!big.exponent) + 1
    n := n + 2
    term := big.divided(big.multiply(term, square, precision), n * (n - 1), precision)
    sum := big.add(sum, term, work)
  }
  FOR i = 1 TO thirds DO
  { square := big.times(big.multiply(sum, sum, work), 4, work)
    sum := big.multiply(sum, big.subtract(big.from.int(3), square, work), work)
  }
  RESULTIS big.rounded(sum, keep)
}

// Returns the sine of `x` plus so many right angles.
LET turned.sine(x, right.angles, keep) = VALOF
{ LET whole.limbs, lost = x -> larger(x!big.exponent, 0), 0, 0
  // Near a multiple of pi the subtraction cancels, and is done again with more of pi's limbs.
  { LET work = keep + guard.limbs + whole.limbs + lost
    LET pi = big.pi(work)
    LET angle = right.angles -> big.add(x, big.divide.short(pi, 2, work), work), x
    LET turns = big.nearest(big.divide(angle, pi, whole.limbs + 2))
    UNLESS turns | right.angles RESULTIS small.sine(x, keep)
    angle := big.subtract(angle, big.multiply(turns, pi, work), work)
    IF angle & smallness(angle) <= lost DO
      RESULTIS small.sine((limb.at(turns, 0) & 1) = 0 -> angle, big.negate(angle), keep)
    lost := angle -> smallness(angle), work
  } REPEAT
}

LET big.sin(x, keep) = turned.sine(x, 0, keep)

LET big.cos(x, keep) = turned.sine(x, 1, keep)

LET big.tan(x, keep) =
  big.divide(big.sin(x, keep + guard.limbs), big.cos(x, keep + guard.limbs), keep)

// Returns the square root of x * x + 1.
LET secant(x, keep) = big.sqrt(big.add(big.multiply(x, x, keep), big.one(), keep), keep)

// Halves the angle several times, and sums Gregory's series.
LET big.arctan(x, keep) = VALOF
{ LET work, halvings = keep + guard.limbs, reductions.for(keep) / 3 + 2
  LET power, sum, square, n = 0, 0, 0, 1
  UNLESS x RESULTIS 0
  FOR i = 1 TO halvings DO x := big.divide(x, big.add(secant(x, work), big.one(), work), work)
  power, sum, square := x, x, big.negate(big.multiply(x, x, work))
  UNTIL is.negligible(power, sum, work) DO
  { LET precision = work - (sum!big.exponent - power!big.exponent) + 1
    power, n := big.multiply(power, square, precision), n + 2
    sum := big.add(sum, big.divided(power, n, precision), work)
  }
  RESULTIS big.rounded(big.doubled(sum, halvings), keep)
}

LET big.arctan2(y, x, keep) = VALOF
{ LET work, angle = keep + guard.limbs, 0
  in.domain(x | y)
  UNLESS x RESULTIS big.with.sign(big.divide.short(big.pi(work), 2, keep), y!big.sign)
  angle := big.arctan(big.divide(y, x, work), work)
  IF x!big.sign > 0 RESULTIS big.rounded(angle, keep)
  RESULTIS add.or.subtract(angle, big.pi(work), big.sign.of(y) < 0 -> -1, 1, keep)
}

// Returns 1 - x * x, as a product whose factors do not cancel.
LET one.less.square(x, keep) =
  big.multiply(big.subtract(big.one(), x, keep), big.add(big.one(), x, keep), keep)

LET cosine.from.sine(x, keep) = big.sqrt(one.less.square(x, keep), keep)

LET big.arcsin(x, keep) = big.arctan2(x, cosine.from.sine(x, keep + guard.limbs), keep)

LET big.arccos(x, keep) = big.arctan2(cosine.from.sine(x, keep + guard.limbs), x, keep)

LET big.cosh(x, keep) = VALOF
{ LET work = keep + guard.limbs
  LET power = big.exp(big.abs(x), work)
  RESULTIS big.divide.short(big.add(power, big.divide(big.one(), power, work), work), 2, keep)
}

LET big.tanh(x, keep) = VALOF
{ LET work, growth = keep + guard.limbs, 0
  IF big.digits(x) >= largest.exponential.digits RESULTIS big.from.int(x!big.sign)
  growth := big.exp.less.one(big.times(x, 2 * big.sign.of(x), work), work)
  growth := big.divide(growth, big.add(growth, big.from.int(2), work), keep)
  RESULTIS big.with.sign(growth, big.sign.of(x))
}

LET big.sinh(x, keep) =
  big.multiply(big.tanh(x, keep + guard.limbs), big.cosh(x, keep + guard.limbs), keep)

LET big.arcsinh(x, keep) = VALOF
{ LET work = keep + guard.limbs + smallness(x)
  IF x = 0 | smallness(x) > keep RESULTIS big.rounded(x, keep)
  RESULTIS big.with.sign(big.ln(big.add(big.abs(x), secant(x, work), work), keep), x!big.sign)
}

LET big.arccosh(x, keep) = VALOF
{ LET work = keep + guard.limbs
  in.domain(big.compare(x, big.one()) >= 0)
  RESULTIS big.arcsinh(big.sqrt(big.negate(one.less.square(x, work)), work), keep)
}

LET big.arctanh(x, keep) = VALOF
{ LET work = keep + guard.limbs
  LET cosine = cosine.from.sine(x, work)
  in.domain(cosine)
  RESULTIS big.arcsinh(big.divide(x, cosine, work), keep)
}
