// Even without --checks, freeing a free vector is a fault.
// needs: hosted
// exit: 70
// stderr: was already freed
GET "libhdr"

LET start() BE
{ LET v = getvec(3)
  writes("before*n")
  freevec(v)
  freevec(v)
}
