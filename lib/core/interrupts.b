// Interrupt handlers written in BCPL.
//
// Handlers have a stack of their own in the store, because an interrupt may find the program
// halfway through moving its stack, or through a change of coroutine.

EXTERNAL
{ machine.interrupt.count : "word bcpl_interrupt_count(void)"
  machine.enable.interrupt : "void bcpl_interrupt_enable(word)"
  machine.disable.interrupt : "void bcpl_interrupt_disable(word)"
  machine.mask.interrupts : "word bcpl_interrupts_mask(word)"
  machine.wait.for.interrupt : "void bcpl_interrupt_wait(void)"
}

// The handlers' stack is the main one's size divided by this.
MANIFEST { handler.stack.share = 4 }

STATIC { handlers; handler.stack; handler.stack.limit }

LET open.handlers() BE
{ LET cells = machine.stack.cells() / handler.stack.share
  handlers := reserve.zeros(machine.interrupt.count())
  handler.stack := reserve(cells)
  handler.stack.limit := handler.stack + cells
}

LET sethandler(number, handler) = VALOF
{ LET previous = 0
  UNLESS 0 <= number < machine.interrupt.count() DO
    fail.with.number("sethandler: this board has no interrupt ", number, "")
  UNLESS handlers DO open.handlers()
  machine.disable.interrupt(number)
  previous, handlers!number := handlers!number, handler
  IF handler DO machine.enable.interrupt(number)
  RESULTIS previous
}

LET maskinterrupts(masked) = machine.mask.interrupts(masked -> 1, 0) ~= 0

LET waitforinterrupt() BE machine.wait.for.interrupt()

// Known to the compiler: it runs the handler for an interrupt. The handler sees none of the
// program's levels, and the program's result2 is preserved.
LET interrupt.entry(number) BE
{ LET top, limit, record = stack.top, stack.limit, newest.record
  LET jumping.to, label, second.result = jump.record, jump.label, result2
  // One handler may interrupt another, so the limit changes last and is restored first.
  UNLESS limit = handler.stack.limit DO stack.top, stack.limit := handler.stack, handler.stack.limit
  newest.record, jump.record := 0, 0
  UNLESS handlers!number DO fail.with.number("interrupt ", number, " has no handler")
  (handlers!number)(number)
  stack.limit, stack.top, newest.record := limit, top, record
  jump.record, jump.label, result2 := jumping.to, label, second.result
}
