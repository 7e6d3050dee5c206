// A program's get_text supplies the format for %m.
GET "libhdr"

LET get_text(number, string, upb) = VALOF
{ UNLESS number = 1 RESULTIS 0
  copystring("no %s here", string)
  RESULTIS string
}

LET start() = VALOF
{ result2 := 5
  writef("%m; %m; %n*n", 1, "tea", 2, 3)
  writef("%n*n", result2)
  RESULTIS 0
}
