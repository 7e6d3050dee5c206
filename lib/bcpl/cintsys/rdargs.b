// RDARGS, which matches the items of a line against a list of keys.
//
// A key list is characters 1 to `length` of a vector, such as "FROM/A,TO=AS/K,N/N,V/S".

//bcpl:checked

LET ends.keyword(keys, length, position) =
  position > length | keys%position = ',' | keys%position = '=' | keys%position = '/'

// Whether the keyword at `position` is `word`, ignoring case.
LET spells(keys, length, position, word) = VALOF
{ FOR i = 1 TO word%0 DO
    IF ends.keyword(keys, length, position + i - 1) | compch(keys%(position + i - 1), word%i) DO
      RESULTIS FALSE
  RESULTIS ends.keyword(keys, length, position + word%0)
}

// Returns the number of the key that has `word` as a keyword, or -1.
LET find.key(keys, length, word) = VALOF
{ LET key = 0
  FOR position = 1 TO length + 1 DO
  { LET before = position = 1 -> ',', keys%(position - 1)
    IF position > 1 & before = ',' DO key := key + 1
    IF (before = ',' | before = '=') & spells(keys, length, position, word) RESULTIS key
  }
  RESULTIS -1
}

LET findarg(keys, word) = find.key(keys, keys%0, word)

// Returns the position in the list at which a key starts.
LET key.position(keys, key) = VALOF
{ LET position = 1
  WHILE key > 0 DO
  { IF keys%position = ',' DO key := key - 1
    position := position + 1
  }
  RESULTIS position
}

// Whether a key has a qualifier, such as 'A' for /A.
LET has.qualifier(keys, length, key, letter) = VALOF
{ FOR position = key.position(keys, key) TO length - 1 DO
  { IF keys%position = ',' BREAK
    IF keys%position = '/' & capitalch(keys%(position + 1)) = letter RESULTIS TRUE
  }
  RESULTIS FALSE
}

// How many keys there are, or 0 if a qualifier is unknown.
LET count.keys(keys, length) = VALOF
{ LET count = 1
  FOR position = 1 TO length DO
  { LET letter = position < length -> capitalch(keys%(position + 1)), 0
    IF keys%position = ',' DO count := count + 1
    IF keys%position = '/' DO
      UNLESS letter = 'A' | letter = 'K' | letter = 'S' | letter = 'N' | letter = 'P' RESULTIS 0
  }
  RESULTIS count
}

// The state of one call of RDARGS. Each key's cell of the results is 0 until it has a value, and
// the text of the values follows those cells.
MANIFEST { parse.keys = 0; parse.length; parse.count; parse.results; parse.free; parse.last }

LET key.is(parse, key, letter) = has.qualifier(parse!parse.keys, parse!parse.length, key, letter)

LET read.item(parse) = rditem(parse!parse.free, parse!parse.last - parse!parse.free)

// Makes the item just read the value of a key. Returns FALSE if the key needs a number and the item
// is not one.
LET keep.item(parse, key) = VALOF
{ LET item = parse!parse.free
  parse!parse.results!key := item
  IF key.is(parse, key, 'N') DO
  { parse!parse.free := item + 1
    RESULTIS parse.number(item, item)
  }
  parse!parse.free := item + item%0 / bytesperword + 1
  RESULTIS TRUE
}

// Handles a key whose keyword has just been read. Like the other `take` routines, it returns FALSE
// if the arguments are bad.
LET take.keyword(parse, key) = VALOF
{ LET kind = 0
  IF parse!parse.results!key RESULTIS FALSE
  IF key.is(parse, key, 'S') DO
  { parse!parse.results!key := TRUE
    RESULTIS TRUE
  }
  kind := read.item(parse)
  IF kind = equals.item DO kind := read.item(parse)
  RESULTIS kind = word.item | kind = quoted.item -> keep.item(parse, key), FALSE
}

// Gives the item just read to the first key that has no value and needs no keyword.
LET take.positional(parse) = VALOF
{ FOR key = 0 TO parse!parse.count - 1 DO
    UNLESS parse!parse.results!key | key.is(parse, key, 'K') | key.is(parse, key, 'S') DO
      RESULTIS keep.item(parse, key)
  RESULTIS FALSE
}

// If the item just read is a question mark that ends the line, prints the keys and returns TRUE.
// The arguments then continue on the next line.
LET answered.question(parse) = VALOF
{ UNLESS equal.strings(parse!parse.free, "?") RESULTIS FALSE
  UNLESS item.character() = '*n' DO
  { give.back.item.character()
    RESULTIS FALSE
  }
  FOR position = 1 TO parse!parse.length DO emit(parse!parse.keys%position)
  writes(": ")
  RESULTIS TRUE
}

LET take.word(parse) = VALOF
{ LET key = find.key(parse!parse.keys, parse!parse.length, parse!parse.free)
  IF key >= 0 RESULTIS take.keyword(parse, key)
  RESULTIS answered.question(parse) -> TRUE, take.positional(parse)
}

LET take.line(parse) = VALOF SWITCHON read.item(parse) INTO
{ CASE end.item: CASE newline.item: CASE semicolon.item: RESULTIS TRUE
  CASE word.item:   UNLESS take.word(parse) RESULTIS FALSE; ENDCASE
  CASE quoted.item: UNLESS take.positional(parse) RESULTIS FALSE; ENDCASE
  DEFAULT:          RESULTIS FALSE
} REPEAT

// Asks for the value of a key. An empty answer leaves it without one.
LET prompt.for(parse, key) = VALOF
{ LET keys, item, kind = parse!parse.keys, parse!parse.free, 0
  LET position = key.position(keys, key)
  UNTIL ends.keyword(keys, parse!parse.length, position) DO
  { emit(keys%position)
    position := position + 1
  }
  writes(key.is(parse, key, 'S') -> " (yes/no) > ", " > ")
  kind := read.item(parse)
  skip.rest.of.line()
  UNLESS kind = word.item | kind = quoted.item RESULTIS kind ~= bad.item & kind ~= equals.item
  UNLESS key.is(parse, key, 'S') RESULTIS keep.item(parse, key)
  parse!parse.results!key := compstring(item, "yes") = 0 | compstring(item, "y") = 0
  RESULTIS TRUE
}

// Prompts for each /P key that has no value. Returns FALSE if a required (/A) key still has none.
LET supply.missing(parse) = VALOF
{ LET can.ask = in.stream = standard.input() & out.stream = standard.output()
  FOR key = 0 TO parse!parse.count - 1 DO
  { LET cell = parse!parse.results + key
    IF !cell = 0 & can.ask & key.is(parse, key, 'P') UNLESS prompt.for(parse, key) RESULTIS FALSE
    IF !cell = 0 & key.is(parse, key, 'A') RESULTIS FALSE
  }
  RESULTIS TRUE
}

LET read.arguments(keys, length, results, upb) = VALOF
{ LET count = count.keys(keys, length)
  LET parse = VEC parse.last
  parse!parse.keys, parse!parse.length, parse!parse.count := keys, length, count
  parse!parse.results, parse!parse.free, parse!parse.last := results, results + count, results + upb
  clear_words(results, upb + 1)
  last.item.character := no.character
  UNLESS 0 < count <= upb + 1 & take.line(parse) & supply.missing(parse) DO
  { skip.rest.of.line()
    RESULTIS failure(error.arguments)
  }
  result2 := 0
  RESULTIS parse!parse.free
}

LET rdargs(keys, results, upb) = read.arguments(keys, keys%0, results, upb)

LET rdargs2(first, second, results, upb) = VALOF
{ LET keys = VEC 2 * maxstrlength / bytesperword
  copystring(first, keys)
  FOR i = 1 TO second%0 DO keys%(first%0 + i) := second%i
  RESULTIS read.arguments(keys, first%0 + second%0, results, upb)
}
