// Filling and copying vectors, and using them as arrays of bytes, half-words and bits.

//bcpl:checked

LET getbyte(vector, index) = vector%index

LET putbyte(vector, index, byte) BE vector%index := byte

// Sixteen bits in two characters, the low one first on every machine.
LET getword(vector, index) = vector%(2 * index) | (vector%(2 * index + 1) << 8)

LET putword(vector, index, value) BE
  vector%(2 * index), vector%(2 * index + 1) := value & 255, (value >> 8) & 255

LET testbit(number, vector) = vector!(number / bitsperword) & (1 << (number MOD bitsperword))

LET setbit(number, vector, state) = VALOF
{ LET cell, bit = vector + number / bitsperword, 1 << (number MOD bitsperword)
  LET previous = !cell & bit
  !cell := state -> !cell | bit, !cell & ~bit
  RESULTIS previous
}

LET clear_words(vector, count) BE FOR i = 0 TO count - 1 DO vector!i := 0

LET copy_words(from, to, count) BE FOR i = 0 TO count - 1 DO to!i := from!i

LET setvec(vector, count, first) BE copy_words(@first, vector, count)

// Copies `count` cells. The two ranges may overlap.
LET move.words(to, from, count) BE TEST to < from
  THEN copy_words(from, to, count)
  ELSE FOR i = count - 1 TO 0 BY -1 DO to!i := from!i

// A character address is a cell's address times bytesperword, plus a position in the cell. It
// may be too large to be positive.
LET character.at(address) = (address >> B2Wsh)%(address & (bytesperword - 1))

LET set.character.at(address, ch) BE (address >> B2Wsh)%(address & (bytesperword - 1)) := ch

LET move.characters(to, from, count) BE TEST to - from < 0
  THEN FOR i = 0 TO count - 1 DO set.character.at(to + i, character.at(from + i))
  ELSE FOR i = count - 1 TO 0 BY -1 DO set.character.at(to + i, character.at(from + i))

LET copy_bytes(from.length, from, filler, to.length, to) = VALOF
{ LET count = smaller(from.length, to.length)
  move.characters(to, from, count)
  FOR i = count TO to.length - 1 DO set.character.at(to + i, filler)
  RESULTIS from.length - count
}

// A self-expanding vector is two cells, both 0 at first: an upper bound, and a vector whose
// cell 0 counts the elements after it.
LET sxpushval(expanding, value) = VALOF
{ LET elements = expanding!1
  LET count = elements -> elements!0, 0
  IF count >= expanding!0 DO
  { LET upb = count + count / 2 + 10
    LET grown = getvec(upb)
    UNLESS grown DO fail.with("sxpushval: out of memory")
    clear_words(grown, upb + 1)
    copy_words(elements + 1, grown + 1, count)
    freevec(elements)
    expanding!0, expanding!1, elements := upb, grown, grown
  }
  elements!0, elements!(count + 1) := count + 1, value
  RESULTIS count + 1
}
