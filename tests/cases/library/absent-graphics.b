// error: 5
// An operation of sys that only Cintsys has is refused at the call.
GET "libhdr"

LET start() = sys(Sys_gl, 1)
