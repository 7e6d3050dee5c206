// Parallel clauses and semaphores, for a target that cannot switch stacks. The units run one after
// another, which is a correct order for any clause in which none has to wait.

EXTERNAL { checked.sum : "%add fault.overflow" }

LET mark.stacks() BE mark.root.cells(stackbase, stack.top - stackbase)

// `units` holds a routine and an environment for each unit.
LET par.run(units, count) BE FOR i = 0 TO count - 1 DO (units!(2 * i))(units!(2 * i + 1))

LET sema.down(semaphore) BE
{ UNLESS semaphore DO fault.semaphore(call.site())
  IF !semaphore <= 0 DO refuse("deadlock: a process cannot wait for a semaphore on this target")
  !semaphore := !semaphore - 1
}

LET sema.up(semaphore) BE
{ UNLESS semaphore DO fault.semaphore(call.site())
  !semaphore := checked.sum(!semaphore, 1)
}
