// ENDWRITE leaves nothing selected.
// needs: hosted
// exit: 70
// stderr: no output stream is selected
GET "libhdr"

LET start() BE
{ writes("before*n")
  endwrite()
  writen(1)
}
