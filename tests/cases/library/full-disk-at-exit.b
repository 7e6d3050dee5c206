// A write that fails as the program ends is reported.
// needs: host
// exit: 70
// stderr: cannot write to /dev/full: no space left on device
GET "libhdr"

LET start() BE
{ writes("before*n")
  selectoutput(findoutput("/dev/full"))
  writes("lost")
}
