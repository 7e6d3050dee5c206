// RAM: grows, and reads and writes at one position. NIL: swallows, and is always at its end.
GET "libhdr"

LET start() = VALOF
{ LET ram, nothing = findinoutput("ram:scratch"), findoutput("NIL:")
  LET place = VEC 1
  selectoutput(nothing); writes("unseen"); endwrite()
  selectoutput(ram); selectinput(ram)
  FOR i = 1 TO 110 DO writef("%z9 ", i)
  sawritef("%n bytes, then %n*n", ram!scb_end, rdch())
  rewindstream(ram)
  readn(); note(ram, place); writes("-7 "); sawritef("%n*n", readn())
  point(ram, place)
  sawritef("%n at %n*n", readn(), streamposition(ram))
  sawritef("%n %n*n", seekstream(ram, 1101), result2 = error.invalid)
  appendstream(ram); wrch('!')
  sawritef("%n %c*n", ram!scb_pos, ram!scb_buf%1100)
  endstream(ram)
  sawritef("%n %n*n", input(), output())
  selectinput(findinput("NIL:")); selectoutput(findoutput("**"))
  writef("%n %n*n", rdch(), cos = output())
  RESULTIS 0
}
