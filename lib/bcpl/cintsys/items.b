// RDITEM, which divides a line into words, quoted strings and punctuation.
//
// While standard input is selected it reads the command line first. Under --args-as-input that
// line is part of the stream itself, for every reader.

//bcpl:checked

MANIFEST
{ bad.item = -1; end.item; word.item; quoted.item; newline.item; semicolon.item; equals.item
}

STATIC { last.item.character }

// Lets RDCH and UNRDCH reach the command line, even from inside a program's own versions of them.
// Only their slow paths know of it, so the fast ones are turned off.
LET open.command.line() BE UNLESS arguments.are.input DO
{ reading.items, last.was.argument := TRUE, last.was.argument & in.stream = standard.input()
  IF in.stream = standard.input() & (last.was.argument | arguments.remain()) DO uncache.input()
}

// Reads the next character, from the command line while that lasts, and then from the input.
LET item.character() = VALOF
{ open.command.line()
  last.item.character := next.character()
  reading.items := FALSE
  RESULTIS last.item.character
}

LET give.back.item.character() BE
{ open.command.line()
  give.back.character()
  reading.items, last.item.character := FALSE, no.character
}

LET ends.line(ch) = ch = '*n' | ch = ';' | ch = endstreamch

LET is.blank(ch) = ch = ' ' | ch = '*t' | ch = '*c'

LET skip.rest.of.line() BE UNTIL ends.line(last.item.character) DO item.character()

// Appends a character to `item`, a vector with bound `upb`. Returns FALSE if it is full.
LET extend.item(item, upb, ch) = VALOF
{ IF upb < 0 | item%0 = maxstrlength | (item%0 + 1) / bytesperword > upb RESULTIS FALSE
  append.character(item, ch)
  RESULTIS TRUE
}

// Reads a string up to its closing quote. Returns quoted.item or bad.item.
LET read.quoted.item(item, upb) = VALOF
{ LET ch = item.character()
  IF ch = '"' RESULTIS upb < 0 -> bad.item, quoted.item
  IF ch = '*n' RESULTIS bad.item
  IF ch = '**' DO
  { ch := item.character()
    IF capitalch(ch) = 'N' DO ch := '*n'
  }
  IF ch = endstreamch | ~extend.item(item, upb, ch) RESULTIS bad.item
} REPEAT

LET rditem(item, upb) = VALOF
{ LET ch = item.character()
  clear_words(item, upb + 1)
  WHILE is.blank(ch) DO ch := item.character()
  SWITCHON ch INTO
  { CASE endstreamch: RESULTIS end.item
    CASE '*n':        RESULTIS newline.item
    CASE ';':         RESULTIS semicolon.item
    CASE '=':         RESULTIS equals.item
    CASE '"':         RESULTIS read.quoted.item(item, upb)
  }
  UNTIL ends.line(ch) | is.blank(ch) | ch = '=' DO
  { UNLESS extend.item(item, upb, ch) RESULTIS bad.item
    ch := item.character()
  }
  give.back.item.character()
  RESULTIS word.item
}
