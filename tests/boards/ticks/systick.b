// Counts ten interrupts from a Cortex-M's SysTick.

GET "libhdr"

STATIC { ticks = 0 }

MANIFEST { control = #xE000E010; reload = #xE000E014 }

LET tick() BE
{ ticks := ticks + 1
  IF ticks = 10 DO { poke32(control, 0); poke32(#xE000ED04, 1 << 25) }
}

LET start() BE
{ poke32(reload, 100_000); poke32(control, 5)
  sethandler(15, tick)
  // The last interrupt must not come between the test and the wait.
  maskinterrupts(TRUE)
  UNTIL ticks = 10 DO { waitforinterrupt(); maskinterrupts(FALSE); maskinterrupts(TRUE) }
  writef("%n ticks*n", ticks)
}
