// A freed vector is not handed out again at once, so a stale pointer is caught.
// needs: hosted
// flags: --checks
// exit: 70
// stderr: is in a vector that was freed
GET "libhdr"

LET start() BE
{ LET stale = getvec(4)
  freevec(stale)
  FOR i = 1 TO 100 DO getvec(4)
  writes("before*n")
  writen(stale%1)
}
