// Under another system's header, defining a hook replaces it for the library, as it does there.
GLOBAL { start: 1; wrch: 41; writen: 86; writef: 94 }

LET writen(n) BE { wrch('<'); wrch('0' + n); wrch('>') }

LET start() BE writef("%n%n*n", 1, 2)
