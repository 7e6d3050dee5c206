// Counts the interrupts of a RISC-V's machine timer.
//
//   bcpl run timer-riscv.b --target riscv32-virt

GET "libhdr"

MANIFEST
{ // Each has 64 bits. The timer interrupts while mtime is at least mtimecmp.
  mtime = #x0200BFF8
  mtimecmp = #x02004000

  timer.interrupt = 7
  clock.hertz = 10_000_000; ticks.per.second = 100; ticks.wanted = 10
}

// Shared with the handler. It needs no special declaration.
STATIC { ticks = 0 }

// The high halves can stay 0, because the program ends long before the low ones wrap.
LET schedule.tick() BE
{ poke32(mtimecmp, peek32(mtime) + clock.hertz / ticks.per.second)
  poke32(mtimecmp + 4, 0)
}

LET tick(number) BE
{ ticks := ticks + 1
  TEST ticks < ticks.wanted THEN schedule.tick() ELSE sethandler(number, 0)
}

LET start() BE
{ schedule.tick()
  sethandler(timer.interrupt, tick)
  UNTIL ticks = ticks.wanted LOOP
  writef("%n ticks*n", ticks)
}
