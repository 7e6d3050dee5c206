// Counts ten interrupts from an ATmega328P's timer 2, a millisecond apart.

GET "libhdr"

STATIC { ticks = 0 }

MANIFEST { mode = #xB0; divider = #xB1; limit = #xB3; enabled = #x70 }

LET tick() BE
{ ticks := ticks + 1
  IF ticks = 10 DO poke8(enabled, 0)
}

LET start() BE
{ sethandler(7, tick)
  poke8(limit, 249); poke8(mode, 2); poke8(divider, 4); poke8(enabled, 2)
  // The last interrupt must not come between the test and the wait.
  maskinterrupts(TRUE)
  UNTIL ticks = 10 DO { waitforinterrupt(); maskinterrupts(FALSE); maskinterrupts(TRUE) }
  writef("%n ticks*n", ticks)
}
