// exit: 70
// stderr: no output stream is selected
// Assigning a closed stream to `cos` is harmless until the program writes.
GET "libhdr"

LET start() BE
{ LET screen, sink = cos, findoutput("NIL:")
  endstream(sink)
  cos := sink
  cos := screen
  writes("before*n")
  cos := sink
  writes("after*n")
}
