// Tiny BASIC. A line that starts with a number is stored, and any other is obeyed at once.
//
// The statements are PRINT, LET, INPUT, IF ... THEN, GOTO, GOSUB, RETURN, END and REM. The commands
// are RUN, LIST, NEW and BYE.

SECTION "basic"
NEEDS "lines"
NEEDS "expression"
GET "basic.h"

MANIFEST { deepest_gosub = 16; line_upb = longest_line / bytesperword }

STATIC
{ current        // The stored line that is being obeyed, or 0 for one just typed.
  following      // The line to obey next, or 0 to stop.
  returns; depth // Where each unfinished GOSUB will go back to.
  prompt_level; prompt_label
}

// Reports an error and abandons whatever is running.
LET fail(format, argument) BE
{ writes("? ")
  writef(format, argument)
  IF current DO writef(" in line %n", current!line_number)
  newline()
  longjump(prompt_level, prompt_label)
}

// Gives FALSE at the end of the input. A terminal on a serial port ends lines with a return.
LET read_line(string) = VALOF
{ LET length, ch = 0, binrdch()
  IF ch = endstreamch RESULTIS FALSE
  UNTIL ch = '*n' | ch = '*c' | ch = endstreamch DO
  { length := length + 1
    IF length <= longest_line DO string%length := ch
    ch := binrdch()
  }
  IF length > longest_line DO fail("line too long")
  string%0 := length
  RESULTIS TRUE
}

LET destination() = VALOF
{ LET number = expression()
  LET line = find_line(number)
  UNLESS line DO fail("no line %n", number)
  RESULTIS line
}

// A final semicolon or comma holds back the newline.
LET print() BE
{ UNTIL peek() = end_of_line DO
  { TEST accept("*"") THEN write_quoted() ELSE writen(expression())
    TEST accept(",") THEN wrch(' ') ELSE UNLESS accept(";") BREAK
    IF peek() = end_of_line RETURN
  }
  newline()
}

LET assign() BE
{ LET variable = read_variable()
  expect("=")
  !variable := expression()
}

LET gosub() BE
{ IF depth = deepest_gosub DO fail("too many GOSUBs")
  returns!depth := following
  depth := depth + 1
  following := destination()
}

LET go_back() BE
{ IF depth = 0 DO fail("RETURN without GOSUB")
  depth := depth - 1
  following := returns!depth
}

LET ask() BE
{ LET variable = read_variable()
  !variable := readn()
}

LET statement() BE
{ WHILE accept("IF") DO
  { UNLESS condition() RETURN
    expect("THEN")
  }
  IF accept("REM") RETURN

  TEST accept("PRINT") THEN print()
  ELSE TEST accept("INPUT") THEN ask()
  ELSE TEST accept("GOTO") THEN following := destination()
  ELSE TEST accept("GOSUB") THEN gosub()
  ELSE TEST accept("RETURN") THEN go_back()
  ELSE TEST accept("END") THEN following := 0
  ELSE { accept("LET"); assign() }

  UNLESS peek() = end_of_line DO fail("unexpected %c", peek())
}

LET list() BE
{ LET line = first_line
  WHILE line DO
  { writef("%n %s*n", line!line_number, line + line_text)
    line := line!line_next
  }
}

LET obey(typed) BE
{ LET text = VEC line_upb
  scan(typed)
  IF at_number() DO
  { LET number = read_number()
    store_line(number, rest_of_line(text))
    RETURN
  }

  TEST accept("RUN") THEN following := first_line
  ELSE TEST accept("LIST") THEN list()
  ELSE TEST accept("NEW") THEN forget_lines()
  ELSE TEST accept("BYE") THEN stop(0)
  ELSE UNLESS peek() = end_of_line DO statement()

  WHILE following DO
  { current := following
    following := current!line_next
    scan(current + line_text)
    statement()
  }
}

LET start() BE
{ LET typed = VEC line_upb
  LET stack = VEC deepest_gosub - 1
  returns, prompt_level, prompt_label := stack, level(), prompt
  writes("Tiny BASIC*n")

  prompt:
  current, following, depth := 0, 0, 0
  IF read_line(typed) DO
  { obey(typed)
    GOTO prompt
  }
}
