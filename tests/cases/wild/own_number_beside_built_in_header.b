// Cintsys's number for WRCH is the built-in header's for FINDOUTPUT. Each name keeps its meaning.
GET "libhdr"
GLOBAL { wrch: 41 }

LET start() BE
{ IF findoutput("NIL:") DO { wrch('o'); wrch('k') }
  newline()
}
