// Counts ten interrupts from timer 1 of an nRF51 or an nRF52, a millisecond apart.

GET "libhdr"

STATIC { ticks = 0 }

MANIFEST
{ timer = #x40009000
  run = timer; halt = timer + 4; compared = timer + #x140; clear = timer + #xC
  enabled = timer + #x304; limit = timer + #x540
}

LET tick() BE
{ IF ticks = 9 DO poke32(halt, 1)
  poke32(compared, 0); poke32(clear, 1)
  ticks := ticks + 1
}

LET start() BE
{ sethandler(16 + 9, tick)
  poke32(limit, 1000); poke32(enabled, 1 << 16); poke32(run, 1)
  // The last interrupt must not come between the test and the wait.
  maskinterrupts(TRUE)
  UNTIL ticks = 10 DO { waitforinterrupt(); maskinterrupts(FALSE); maskinterrupts(TRUE) }
  writef("%n ticks*n", ticks)
}
