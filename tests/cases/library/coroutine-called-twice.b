// A coroutine that is waiting for another cannot be called.
// needs: hosted
// exit: 70
// stderr: is a coroutine that is already active
GET "libhdr"

LET body(caller) = callco(caller, 0)

LET start() BE
{ writes("before*n")
  callco(createco(body, 100), currco)
}
