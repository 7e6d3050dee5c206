// Counts ten interrupts from a RISC-V's machine timer.

GET "libhdr"

STATIC { ticks = 0 }

MANIFEST { now = #x0200BFF8; limit = #x02004000 }

LET rearm() BE { poke32(limit, peek32(now) + 10_000); poke32(limit + 4, 0) }

LET tick() BE
{ ticks := ticks + 1
  TEST ticks < 10 THEN rearm() ELSE poke32(limit + 4, -1)
}

LET start() BE
{ rearm()
  sethandler(7, tick)
  // The last interrupt must not come between the test and the wait.
  maskinterrupts(TRUE)
  UNTIL ticks = 10 DO { waitforinterrupt(); maskinterrupts(FALSE); maskinterrupts(TRUE) }
  writef("%n ticks*n", ticks)
}
