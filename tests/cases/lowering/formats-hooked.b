// spec: no format is expanded in a program that replaces a routine that WRITEF uses
GET "LIBHDR"
LET bracketed(n) BE $( WRCH('<'); WRCH('0' + n); WRCH('>') $)
LET START() BE $( WRITEN := bracketed; WRITEF("a%N*N", 1) $)
