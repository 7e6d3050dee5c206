// Counts the interrupts of a timer on a Cortex-M, sleeping between them.
//
//   bcpl run timer.b --target mps2-an385

GET "libhdr"

MANIFEST
{ timer = #x40000000
  timer.control = timer + #x0
  timer.reload = timer + #x8
  timer.clear = timer + #xC

  // In timer.control
  running = 1; interrupting = 8

  // The timer is on line 8, and a Cortex-M's lines follow its 16 exceptions.
  timer.interrupt = 16 + 8

  clock.hertz = 25_000_000; ticks.per.second = 100; ticks.wanted = 10
}

// Shared with the handler. It needs no special declaration.
STATIC { ticks = 0 }

LET tick(number) BE
{ ticks := ticks + 1
  IF ticks = ticks.wanted DO poke32(timer.control, 0)
  poke32(timer.clear, 1)
}

LET start() BE
{ sethandler(timer.interrupt, tick)
  poke32(timer.reload, clock.hertz / ticks.per.second)
  poke32(timer.control, running | interrupting)

  // Testing while masked means that the last tick cannot slip in just before the sleep. An
  // interrupt that is pending still ends the sleep, and is taken on unmasking.
  maskinterrupts(TRUE)
  WHILE ticks < ticks.wanted DO
  { waitforinterrupt()
    maskinterrupts(FALSE)
    maskinterrupts(TRUE)
  }
  writef("%n ticks*n", ticks)
}
