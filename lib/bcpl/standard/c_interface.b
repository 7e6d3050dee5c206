// Calling C, and converting addresses and strings to and from its forms.

//bcpl:checked

MANIFEST
{ // A vector with this bound holds any string in C's form.
  c.string.upb = maxstrlength / cell.bytes
  cell.shift = cell.bytes = 2 -> 1, cell.bytes = 4 -> 2, 3
  most.c.arguments = 10
}

LET caddress(address) = address << cell.shift

LET bcpladdress(byte.address) = byte.address >> cell.shift

LET tocstring(string, vector) = VALOF
{ LET length = string%0
  FOR i = 1 TO length DO store.byte(vector, i - 1, string%i)
  store.byte(vector, length, 0)
  RESULTIS vector
}

LET fromcstring(byte.address, string) = VALOF
{ LET memory, offset = bcpladdress(byte.address), byte.address & (cell.bytes - 1)
  UNLESS byte.address RESULTIS 0
  string%0 := 0
  FOR i = offset TO offset + maxstrlength - 1 DO
  { LET byte = load.byte(memory, i)
    IF byte = 0 BREAK
    append.character(string, byte)
  }
  RESULTIS string
}

LET append.bytes(string, memory, count) BE
  FOR i = 0 TO smaller(count, maxstrlength) - 1 DO append.character(string, load.byte(memory, i))

LET holds.zero(string) = VALOF
{ FOR i = 1 TO string%0 IF (string%i & 255) = 0 RESULTIS TRUE
  RESULTIS FALSE
}

// Copies a name into `vector` as a C string for the operating system. A zero character would cut
// the name short and so name something else; such a name becomes the empty one, which matches
// nothing.
LET system.name(name, vector) = tocstring(holds.zero(name) -> "", name, vector)

LET callc(routine, count, a, b, c, d, e, f, g, h, i, j) = VALOF
{ UNLESS 0 <= count <= most.c.arguments DO
    fail.with.number("CALLC takes at most 10 arguments for C, not ", count, "")
  RESULTIS routine(a, b, c, d, e, f, g, h, i, j)
}
