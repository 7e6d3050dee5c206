// Labels and inner procedures may have names that the library also has.
GET "libhdr"

LET first() BE
{ LET time() = 1
  GOTO stop
  wrch('!')
stop: writen(time())
}

LET second() BE
{ LET time() = 2
  GOTO stop
  wrch('!')
stop: writen(time())
}

LET start() BE { first(); second(); newline(); stop(0); wrch('!') }
