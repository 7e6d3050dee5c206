// Exact conversion between decimals and IEEE numbers. So that a cell of any width can hold them,
// a number's bits come in pieces of sixteen, the most significant first.

MANIFEST
{ piece.bits = 16
  piece.mask = #xFFFF
  last.piece = float.bits / piece.bits - 1
  sign.bit = #x8000
  exponent.shift = piece.bits - 1 - exponent.bits

  // No finite number has more digits before the point, nor more zeros after it.
  point.limit = 330
}

LET exponent.field(pieces) = (pieces!0 >> exponent.shift) & infinite.exponent

// Bits are numbered from 0, the least significant.
LET piece.of(pieces, bit) = pieces + last.piece - bit / piece.bits

LET bit.of(pieces, bit) = (!piece.of(pieces, bit) >> (bit MOD piece.bits)) & 1

// The name of an infinity or a NaN, or 0 for a finite number.
LET special.name(pieces) = VALOF
{ UNLESS exponent.field(pieces) = infinite.exponent RESULTIS 0
  FOR bit = 0 TO fraction.bits - 1 IF bit.of(pieces, bit) RESULTIS "nan"
  RESULTIS (pieces!0 & sign.bit) = 0 -> "inf", "-inf"
}

LET pieces.to.decimal(pieces, d) BE
{ LET exponent = exponent.field(pieces)
  clear.decimal(d)
  d!dec.negative := (pieces!0 & sign.bit) ~= 0
  IF exponent > 0 DO shift.up(d, 0, 1)
  FOR bit = fraction.bits - 1 TO 0 BY -1 DO shift.up(d, 1, bit.of(pieces, bit))
  scale.decimal(d, larger(exponent, 1) - exponent.bias - fraction.bits)
}

// Brings a decimal that is not zero to at least a half and less than one. Gives the power of two
// by which it was divided.
LET normalise(d) = VALOF
{ LET power = 0
  UNTIL d!dec.point = 0 & digit.at(d, 0) >= 5 DO
  { // A digit is worth more than three bits, so scaling up by this much never passes one.
    LET bits = d!dec.point = 0 -> -1, 3 * d!dec.point
    scale.decimal(d, -bits)
    power := power + bits
  }
  RESULTIS power
}

// Doubles a decimal that is less than one, and takes away the whole part, which it gives.
LET take.bit(d) = VALOF
{ scale.decimal(d, 1)
  UNLESS d!dec.count > 0 & d!dec.point > 0 RESULTIS 0
  set.digit(d, 0, 0)
  drop.leading.zeros(d)
  RESULTIS 1
}

// Steps to the next larger magnitude. A carry out of the fraction rightly raises the exponent.
LET increment.pieces(pieces) BE FOR i = last.piece TO 0 BY -1 DO
{ pieces!i := (pieces!i + 1) & piece.mask
  IF pieces!i BREAK
}

// Sets the exponent and fraction in `pieces` from a decimal that is not zero.
LET round.magnitude(d, pieces) BE
{ LET exponent = normalise(d) - 1 + exponent.bias
  IF exponent < 1 DO
  { scale.decimal(d, exponent - 1)
    exponent := 0
  }
  pieces!0 := smaller(exponent, infinite.exponent) << exponent.shift
  IF exponent >= infinite.exponent RETURN

  // The leading bit is implied by the exponent.
  take.bit(d)
  FOR bit = fraction.bits - 1 TO 0 BY -1 DO
    !piece.of(pieces, bit) |:= take.bit(d) << (bit MOD piece.bits)
  IF take.bit(d) & (d!dec.count > 0 | d!dec.inexact | bit.of(pieces, 0)) DO
    increment.pieces(pieces)
}

// Converts a decimal to the nearest float, with ties going to even. It overwrites the decimal.
LET decimal.to.pieces(d, pieces) BE
{ clear_words(pieces, last.piece + 1)
  d!dec.point := larger(smaller(d!dec.point, point.limit), -point.limit)
  IF d!dec.count > 0 DO round.magnitude(d, pieces)
  IF d!dec.negative DO pieces!0 |:= sign.bit
}
