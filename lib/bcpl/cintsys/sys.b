// Cintsys's sys, and its other links with the system around it. The compiler specialises the
// switches for a constant operation, so a program links only the operations that it uses.

//bcpl:checked

LET abort(code) BE TEST code = 0 THEN stop(0) ELSE fail.with.number("abort(", code, ")")

// These test for a break key. Only a signal interrupts a native program, and that ends it.
LET intflag() = FALSE

LET testflags() = FALSE

// There is no interpreter to count instructions.
LET instrcount(routine, a, b, c, d, e, f, g, h, i, j, k) = VALOF
{ result2 := routine(a, b, c, d, e, f, g, h, i, j, k)
  RESULTIS 0
}

// Builds the few fields of Cintsys's root node that make sense in a native program.
LET open.rootnode() BE
{
  $<HOSTED
  rootnode := reserve(rtn_msecs + 1)
  library.rootnode := rootnode
  rootnode!rtn_keyboard, rootnode!rtn_screen := standard.input(), standard.output()
  rootnode!rtn_stderr := standard.error()
  rootnode!rtn_rootvar, rootnode!rtn_pathvar := "BCPLROOT", "BCPLPATH"
  rootnode!rtn_hdrsvar, rootnode!rtn_scriptsvar := "BCPLHDRS", "BCPLSCRIPTS"
  rootnode!rtn_hostaddsize, rootnode!rtn_system := bitsperword, 1
  rootnode!rtn_memsize := unused.cells()
  $>HOSTED
}

LET run.in.shell(command) = VALOF
{ LET words = VEC 2
  words!0, words!1, words!2 := "sh", "-c", command
  RESULTIS run.command(words, 3)
}

// The next character of standard input, or pollingch if there is none yet.
LET poll.input() = VALOF
{ LET stream = standard.input()
  uncache.input()
  IF stream!scb.held | stream!scb.exhausted | stream!scb_pos < stream!scb_end RESULTIS sardch()
  IF arguments.are.input & arguments.remain() RESULTIS sardch()
  drain.all()
  RESULTIS machine.input.ready() -> sardch(), pollingch
}

LET modification.time(name, stamp) = VALOF
{ LET path = VEC c.string.upb
  LET days = hosted -> machine.file.time(system.name(name, path)), -error.unsupported
  stamp!0, stamp!1 := larger(days, 0), hosted & days >= 0 -> machine.clock.milliseconds(), 0
  RESULTIS succeeded(days)
}

LET open.into(cell, name, access) = VALOF
{ !cell := open.handle(name, access)
  RESULTIS succeeded(!cell)
}

// The operations on a file, which take the address of a cell that holds its handle.
LET file.operation(operation, a, b, c) = VALOF
{ UNLESS hosted RESULTIS failure(error.unsupported)
  SWITCHON operation INTO
  { CASE Sys_openread:      RESULTIS open.into(c, a, open.to.read)
    CASE Sys_openwrite:     RESULTIS open.into(b, a, open.to.write)
    CASE Sys_openappend:    RESULTIS open.into(b, a, open.to.append)
    CASE Sys_openreadwrite: RESULTIS open.into(b, a, open.to.update.or.create)
    CASE Sys_close:         RESULTIS succeeded(machine.close(!a))
    CASE Sys_read:          RESULTIS number.or.failure(machine.read(!a, b, 0, larger(c, 0)))
    CASE Sys_write:         RESULTIS succeeded(machine.write(!a, b, 0, larger(c, 0))) -> c, -1
    CASE Sys_seek:          RESULTIS succeeded(machine.seek(!a, b, from.start))
    CASE Sys_tell:          RESULTIS number.or.failure(machine.seek(!a, 0, from.position))
    DEFAULT:                RESULTIS number.or.failure(file.length(!a))
  }
}

//bcpl:cold
LET fail.for.lack(feature) BE
{ begin.fault(feature)
  end.fault(" is not available")
}

// Operation 0 asks whether a device is there. The compiler has a list of these devices too, in
// src/frontend/bcpl/program/devices.rs.
LET absent.device(operation, feature) = operation = 0 -> FALSE, fail.for.lack(feature)

LET sys(operation, a, b, c, d, e, f, g) = VALOF
{ SWITCHON operation INTO
  { CASE Sys_quit:         abort(a); ENDCASE
    CASE Sys_setcount:     RESULTIS -1
    CASE Sys_intflag:      RESULTIS intflag()
    CASE Sys_platform:     RESULTIS 0
    CASE Sys_sardch:       RESULTIS sardch()
    CASE Sys_pollsardch:   RESULTIS poll.input()
    CASE Sys_sawrch:       sawrch(a); ENDCASE
    CASE Sys_errwrch:      errwrch(a); ENDCASE
    CASE Sys_deletefile:   RESULTIS deletefile(a)
    CASE Sys_renamefile:   RESULTIS renamefile(a, b)
    CASE Sys_filemodtime:  RESULTIS modification.time(a, b)
    CASE Sys_shellcom:     RESULTIS run.in.shell(a)
    CASE Sys_getvec:       RESULTIS getvec(a)
    CASE Sys_freevec:      freevec(a); RESULTIS TRUE
    CASE Sys_muldiv:       RESULTIS muldiv(a, b, c = 0 -> 1, c)
    CASE Sys_cputime:      RESULTIS time()
    CASE Sys_datstamp:     datstamp(a); RESULTIS TRUE
    CASE Sys_delay:        delay(a); ENDCASE
    CASE Sys_getsysval:    RESULTIS !a
    CASE Sys_putsysval:    !a := b; ENDCASE
    CASE Sys_inc:          !a := !a + b; RESULTIS !a
    CASE Sys_memmovewords: move.words(a, b, c); ENDCASE
    CASE Sys_memmovebytes: move.characters(a, b, c); ENDCASE

    CASE Sys_openread: CASE Sys_openwrite: CASE Sys_openappend: CASE Sys_openreadwrite:
    CASE Sys_close: CASE Sys_read: CASE Sys_write: CASE Sys_seek: CASE Sys_tell: CASE Sys_filesize:
      RESULTIS file.operation(operation, a, b, c)

    CASE Sys_flt:
      $<FLOATS RESULTIS float.operation(a, b, c, d) $>FLOATS
      $~FLOATS RESULTIS absent.device(a, "floating point (Sys_flt)") $>FLOATS

    CASE Sys_sdl:
      $<GRAPHICS RESULTIS sdl.operation(a, b, c, d, e, f, g) $>GRAPHICS
      $~GRAPHICS RESULTIS absent.device(a, "SDL graphics (Sys_sdl)") $>GRAPHICS

    // These routines are deliberately undefined, so the error names the missing feature.
    CASE Sys_loadseg:      RESULTIS loadseg()
    CASE Sys_unloadseg:    RESULTIS unloadseg()
    CASE Sys_globin:       RESULTIS globin()

    CASE Sys_gl:           RESULTIS absent.device(a, "OpenGL (Sys_gl)")
    CASE Sys_sound:        RESULTIS absent.device(a, "sound (Sys_sound)")
    CASE Sys_alsa:         RESULTIS absent.device(a, "ALSA sound (Sys_alsa)")
    CASE Sys_joy:          RESULTIS absent.device(a, "direct joystick access (Sys_joy)")
    CASE Sys_ext:          RESULTIS absent.device(a, "the extension library (Sys_ext)")
    CASE Sys_callc:        RESULTIS fail.for.lack("calling C through Sys_callc")
    CASE Sys_callnative:   RESULTIS fail.for.lack("running generated machine code (Sys_callnative)")

    DEFAULT:               fail.with.number("sys has no operation ", operation, "")
  }
  RESULTIS 0
}
