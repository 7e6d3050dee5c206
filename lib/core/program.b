// How a program starts and stops, whether it has a START or is a library called from C.

MANIFEST { cintsys.globals = 2000 }

STATIC { library.is.open }

LET open.library() BE
{ open.store()
  open.checks()
  open.standard.streams()
  reserve.argument.line()
  open.rootnode()
  $<COROUTINES open.coroutines() $>COROUTINES
  globsize, randseed, library.is.open := cintsys.globals, first.seed, TRUE
}

LET stop(status) BE
{ drain.all()
  machine.exit(status)
}

// Known to the compiler: it runs the program. It must have no frame in the store, which is not yet
// open.
LET main.entry() BE
{ LET result = 0
  open.library()
  result := global(start.cell)(start.argument())
  stop(is.modern() -> result, 0)
}

// Known to the compiler, which calls these two before and after each call from C.
LET export.enter() BE UNLESS library.is.open DO open.library()

LET export.leave() BE
{ IF jump.record DO fail.with("LONGJUMP cannot pass through a C function")
  drain.all()
}
