// warning: 9
// The earlier section's call reaches the later definition too.
GLOBAL { scale: 200; scaled.five: 201 }
LET scale(n) = 2 * n
LET scaled.five() = scale(5)
.
GET "libhdr"
GLOBAL { scale: 200; scaled.five: 201 }
LET scale(n) = 3 * n
LET start() BE writef("%n %n*n", scale(5), scaled.five())
