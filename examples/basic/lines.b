// The stored program: a list of lines, in order of their numbers.

SECTION "lines"
GET "basic.h"

// The cell that points to the first line whose number is at least `number`.
LET link_to(number) = VALOF
{ LET link = @first_line
  WHILE !link & (!link)!line_number < number DO link := @(!link)!line_next
  RESULTIS link
}

// Gives 0 if there is no such line.
LET find_line(number) = VALOF
{ LET line = !link_to(number)
  RESULTIS line & line!line_number = number -> line, 0
}

LET unlink(link) BE
{ LET line = !link
  !link := line!line_next
  freevec(line)
}

// Adds or replaces a line. Empty text deletes it.
LET store_line(number, text) BE
{ LET link, line = link_to(number), 0
  IF find_line(number) DO unlink(link)
  IF text%0 = 0 RETURN

  line := getvec(line_text + text%0 / bytesperword)
  UNLESS line DO fail("out of memory")
  line!line_next, line!line_number := !link, number
  FOR i = 0 TO text%0 DO (line + line_text)%i := text%i
  !link := line
}

LET forget_lines() BE WHILE first_line DO unlink(@first_line)
