// Reading and writing floating-point numbers as packet A13 has them, correctly rounded. The
// numbers here are in pieces; float_cells.b and float_vectors.b give them their public form.

//bcpl:checked

MANIFEST { largest.exponent = 9999 }

LET write.justified(string, width) BE
{ emit.repeatedly(' ', width - string%0)
  writes(string)
}

LET sign.width(d) = d!dec.negative -> 1, 0

LET write.padding.and.sign(d, padding) BE
{ emit.repeatedly(' ', padding)
  IF d!dec.negative DO emit('-')
}

// Writes m.n, and gives TRUE, if that fits the field.
LET write.fixed(d, width, places) = VALOF
{ LET padding = 0
  UNLESS 0 < places < width RESULTIS FALSE
  round.half.even(d, d!dec.point + smaller(places, most.digits + point.limit))
  padding := width - places - 1 - whole.digits(d) - sign.width(d)
  IF padding < 0 RESULTIS FALSE
  write.padding.and.sign(d, padding)
  write.digits(d, d!dec.point, whole.digits(d), places)
  RESULTIS TRUE
}

LET exponent.of(d) = d!dec.count = 0 -> 0, d!dec.point - 1

// How many places leave room for the rest of m.nE+dd.
LET places.that.fit(d, width) = width - sign.width(d) - (ABS exponent.of(d) < 100 -> 6, 7)

// Writes m.nE+dd with as many places as fit the field, but at least one.
LET write.scientific(d, width) BE
{ LET places = larger(places.that.fit(d, width), 1)
  round.half.even(d, places + 1)
  // Rounding up to a power of ten can lengthen the exponent, or shorten it.
  places := larger(places.that.fit(d, width), 1)
  write.padding.and.sign(d, 0)
  write.digits(d, 1, 1, places)
  write.exponent('E', exponent.of(d))
}

LET write.pieces(pieces, width, places) BE
{ LET special = special.name(pieces)
  LET d = VEC decimal.upb
  width := larger(width, 0)
  IF special DO
  { write.justified(special, width)
    RETURN
  }
  pieces.to.decimal(pieces, d)
  IF write.fixed(d, width, places) RETURN
  pieces.to.decimal(pieces, d)
  write.scientific(d, width)
}

// Reads what follows the E, up to and including the first character that is not part of it.
LET read.exponent() = VALOF
{ LET sign = next.character()
  LET ch, value = sign = '-' | sign = '+' -> next.character(), sign, 0
  WHILE is.digit(ch) DO
  { value := value > largest.exponent / 10 -> largest.exponent, 10 * value + ch - '0'
    ch := next.character()
  }
  RESULTIS sign = '-' -> -value, value
}

// Adds a digit that has just been read. A leading zero is not stored, but may move the point.
LET add.digit.read(d, digit, is.fraction) BE TEST digit = 0 & d!dec.count = 0
  THEN IF is.fraction DO d!dec.point := larger(d!dec.point - 1, minint / 2)
  ELSE { append.digit(d, digit)
         UNLESS is.fraction DO d!dec.point := smaller(d!dec.point + 1, maxint / 2)
       }

// Reads a number, keeping any zeros at its end. Leaves 0 in result2, or -1 if it had no digit.
LET read.decimal(d) BE
{ LET ch, found, is.fraction = next.after.whitespace(), FALSE, FALSE
  clear.decimal(d)
  d!dec.negative := ch = '-'
  IF ch = '-' | ch = '+' DO ch := next.character()
  WHILE is.digit(ch) | ch = '.' & ~is.fraction | ch = '_' & found DO
  { IF ch = '.' DO is.fraction := TRUE
    IF is.digit(ch) DO
    { add.digit.read(d, ch - '0', is.fraction)
      found := TRUE
    }
    ch := next.character()
  }
  IF found & capitalch(ch) = 'E' DO d!dec.point := d!dec.point + read.exponent()
  give.back.character()
  UNLESS found DO clear.decimal(d)
  result2 := found -> 0, -1
}

LET read.pieces(pieces) BE
{ LET d = VEC decimal.upb
  read.decimal(d)
  decimal.to.pieces(d, pieces)
}
