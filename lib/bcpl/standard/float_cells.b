// Packet A13 where a cell holds a floating-point number. A number of the procedure packet is then
// a vector of one such cell, and WRITEFP and READFP deal in the cell itself.

//bcpl:checked

// Splits a float's bits into the pieces that float_conversion.b uses.
LET split.float(x, pieces) = VALOF
{ FOR i = 0 TO last.piece DO pieces!i := (x >> ((last.piece - i) * piece.bits)) & piece.mask
  RESULTIS pieces
}

LET writefp(x, width, places) BE
{ LET pieces = VEC last.piece
  write.pieces(split.float(x, pieces), width, places)
}

LET readfp() = VALOF
{ LET pieces = VEC last.piece
  LET x = 0
  read.pieces(pieces)
  FOR i = 0 TO last.piece DO x := (x << piece.bits) | pieces!i
  RESULTIS x
}

LET store.result(x, destination) = VALOF
{ !destination := x
  RESULTIS destination
}

LET fplus(a, b, c) = store.result(!a #+ !b, c)

LET fminus(a, b, c) = store.result(!a #- !b, c)

LET fmult(a, b, c) = store.result(!a #* !b, c)

LET fdiv(a, b, c) = store.result(!a #/ !b, c)

LET fneg(a, b) = store.result(!a XOR minint, b)

LET fabs(a, b) = store.result(!a & maxint, b)

LET ffloat(n, b) = store.result(FLOAT n, b)

// Rounds towards zero. FIX alone will not do: the library is modern source, in which it rounds to
// the nearest integer.
LET truncated(x) = VALOF
{ LET nearest = FIX x
  IF x #> 0.0 & (FLOAT nearest) #> x RESULTIS nearest - 1
  IF x #< 0.0 & (FLOAT nearest) #< x RESULTIS nearest + 1
  RESULTIS nearest
}

LET ffix(a) = is.modern() -> FIX (!a), truncated(!a)

LET fcomp(a, b) = !a #= !b -> 0, !a #< !b -> -1, 1
