// spec: a comment that is never closed is an error, and once hung the lexer
// error: 3
/* x
