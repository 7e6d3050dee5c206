// A dead level is caught although a live one now has its place in the stack.
// needs: hosted
// flags: --checks
// exit: 70
// stderr: no longer active
GET "libhdr"

STATIC { saved.level; saved.label }

LET visit(is.second) BE
{ IF is.second DO longjump(saved.level, saved.label)
  saved.level, saved.label := level(), back
  RETURN
back:
  writes("landed*n")
}

LET start() BE
{ writes("before*n")
  visit(FALSE)
  visit(TRUE)
}
