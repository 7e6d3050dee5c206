// Counts ten interrupts from the first alarm of an RP2040's timer, a millisecond apart.

GET "libhdr"

STATIC { ticks = 0 }

MANIFEST { alarm = #x40054010; now = #x40054028; raised = #x40054034; enabled = #x40054038 }

LET tick() BE
{ poke32(raised, 1)
  ticks := ticks + 1
  IF ticks < 10 DO poke32(alarm, peek32(now) + 1000)
}

LET start() BE
{ sethandler(16, tick)
  poke32(enabled, 1)
  poke32(alarm, peek32(now) + 1000)
  // The last interrupt must not come between the test and the wait.
  maskinterrupts(TRUE)
  UNTIL ticks = 10 DO { waitforinterrupt(); maskinterrupts(FALSE); maskinterrupts(TRUE) }
  writef("%n ticks*n", ticks)
}
