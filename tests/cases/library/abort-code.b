// There is no debugger to enter, so abort is a fault that gives its code.
// needs: hosted
// exit: 70
// stderr: abort(-999)
GET "libhdr"

LET start() BE
{ writes("before*n")
  abort(-999)
}
