// A stream cannot be selected after it is closed.
// needs: hosted
// exit: 70
// stderr: is not an open stream
GET "libhdr"

LET start() BE
{ LET stream = findinoutput("RAM:")
  writes("before*n")
  endstream(stream)
  selectinput(stream)
}
