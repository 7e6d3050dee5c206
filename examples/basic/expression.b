// Reads one line of text from left to right, and works out the expressions in it.

SECTION "expression"
GET "basic.h"

STATIC { text; position }

LET scan(string) BE text, position := string, 1

// The next character that is not a space, in capitals. It is not consumed.
LET peek() = VALOF
{ WHILE position <= text%0 & text%position = ' ' DO position := position + 1
  RESULTIS position <= text%0 -> capitalch(text%position), end_of_line
}

// Consumes `word` if it comes next.
LET accept(word) = VALOF
{ LET first = position
  FOR i = 1 TO word%0 DO
  { UNLESS peek() = word%i DO
    { position := first
      RESULTIS FALSE
    }
    position := position + 1
  }
  RESULTIS TRUE
}

LET expect(word) BE UNLESS accept(word) DO fail("%s expected", word)

// Copies out what has not been read.
LET rest_of_line(string) = VALOF
{ peek()
  string%0 := text%0 - position + 1
  FOR i = 1 TO string%0 DO string%i := text%(position + i - 1)
  RESULTIS string
}

// Writes a quotation whose opening mark has been consumed.
LET write_quoted() BE
{ WHILE position <= text%0 & text%position ~= '"' DO
  { wrch(text%position)
    position := position + 1
  }
  expect("*"")
}

LET at_number() = '0' <= peek() <= '9'

LET read_number() = VALOF
{ LET value = 0
  WHILE at_number() DO
  { value := 10 * value + peek() - '0'
    position := position + 1
  }
  RESULTIS value
}

// Gives the address of one of the variables A to Z.
LET read_variable() = VALOF
{ LET variables = TABLE 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
                        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
  LET letter = peek()
  UNLESS 'A' <= letter <= 'Z' DO fail("variable expected")
  position := position + 1
  RESULTIS @variables!(letter - 'A')
}

// expression = term { ("+" | "-") term }
LET expression() = VALOF
{ LET value = term()
  { TEST accept("+") THEN value := value + term()
    ELSE TEST accept("-") THEN value := value - term()
    ELSE RESULTIS value
  } REPEAT
}

// term = factor { ("*" | "/" | "%") factor }
AND term() = VALOF
{ LET value = factor()
  { TEST accept("**") THEN value := value * factor()
    ELSE TEST accept("/") THEN value := value / divisor()
    ELSE TEST accept("%") THEN value := value MOD divisor()
    ELSE RESULTIS value
  } REPEAT
}

AND divisor() = VALOF
{ LET value = factor()
  IF value = 0 DO fail("division by zero")
  RESULTIS value
}

// factor = "-" factor | "(" expression ")" | number | variable
AND factor() = VALOF
{ IF accept("-") RESULTIS -factor()
  IF accept("(") DO
  { LET value = expression()
    expect(")")
    RESULTIS value
  }
  RESULTIS at_number() -> read_number(), !read_variable()
}

// condition = expression ("=" | "<>" | "<=" | ">=" | "<" | ">") expression
LET condition() = VALOF
{ LET left = expression()
  IF accept("<>") RESULTIS left ~= expression()
  IF accept("<=") RESULTIS left <= expression()
  IF accept(">=") RESULTIS left >= expression()
  IF accept("<") RESULTIS left < expression()
  IF accept(">") RESULTIS left > expression()
  expect("=")
  RESULTIS left = expression()
}
