// What the three sections of the interpreter share.

GET "libhdr"

MANIFEST
{ longest_line = 120
  end_of_line = -1        // What `peek` gives when the text runs out.

  // A stored line. Its text is a string that follows the fixed cells.
  line_next = 0
  line_number
  line_text
}

GLOBAL
{ // basic.b
  fail: ug

  // lines.b
  first_line
  find_line
  store_line
  forget_lines

  // expression.b
  scan
  peek
  accept
  expect
  at_number
  write_quoted
  rest_of_line
  read_number
  read_variable
  expression
  condition
}
