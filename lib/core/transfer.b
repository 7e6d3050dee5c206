// Moving characters between a stream's control block and whatever lies behind it. No procedure
// here may be given a stream whose position is on loan, and none changes result2.
//
// A framed stream, opened as RECORDS:name, keeps the ends of records. After its signature, the
// file holds the data, with the escape byte doubled, and the escape and a zero for each end.

MANIFEST { frame.escape = 255; frame.end = 0; first.memory.bytes = hosted -> 1024, 64 }

STATIC
{ // A failed transfer is a fault, unless the routine in progress can report it to its caller.
  catching.errors; caught.error

  // Programs that open no stream need none of the code for RAM: and RECORDS:.
  named.streams.exist
}

LET transfer.failed.slowly(stream, action, code) BE
{ IF catching.errors DO
  { caught.error := code
    RETURN
  }
  begin.fault(action)
  say(stream!scb.name -> stream!scb.name,
      stream!scb_fd = input.handle -> "standard input",
      stream!scb_fd = output.handle -> "standard output", "standard error")
  say(": ")
  say.reason(code)
  end.fault("")
}

LET catch.errors() BE catching.errors, caught.error := TRUE, 0

// Gives the code of a transfer that failed since catch.errors, or 0.
LET stop.catching() = VALOF
{ catching.errors := FALSE
  RESULTIS caught.error
}

LET drain.slowly(stream) BE
{ LET length = stream!scb_pos
  LET outcome = machine.write(stream!scb_fd, stream!scb_buf, 0, length)
  stream!scb_pos, stream!scb.origin := 0, stream!scb.origin + length
  IF outcome < 0 DO transfer.failed.slowly(stream, "cannot write to ", -outcome)
}

LET drain(stream) BE IF hosted & stream!scb.writing & stream!scb_pos > 0 DO drain.slowly(stream)

LET drain.all() BE IF hosted DO
{ LET stream = open.streams
  recall.output()
  drain(standard.output())
  drain(standard.error())
  WHILE stream DO
  { drain(stream)
    stream := stream!scb.next
  }
}

// The compiler's: it runs before a fault is reported, and must not hide that fault with another.
LET flush.entry() BE IF hosted DO
{ catch.errors()
  drain.all()
}

LET forget.reading(stream) BE
  stream!scb.last, stream!scb.held, stream!scb.exhausted := no.character, FALSE, FALSE

// The system's position is at the end of what was read ahead, and must come back.
LET turn.to.writing(stream) BE
{ LET position = stream!scb.origin + stream!scb_pos
  IF stream!scb_pos < stream!scb_end DO machine.seek(stream!scb_fd, position, from.start)
  stream!scb.origin, stream!scb_pos, stream!scb_end := position, 0, 0
  stream!scb.writing := TRUE
  forget.reading(stream)
}

LET append.to.buffer(stream, byte) BE
{ store.byte(stream!scb_buf, stream!scb_pos, byte)
  stream!scb_pos := stream!scb_pos + 1
}

LET put.file.byte(stream, byte) BE
{ UNLESS stream!scb.writing DO turn.to.writing(stream)
  // Where the two share a destination, they should arrive in the order of writing.
  IF stream = standard.error() DO drain(standard.output())
  IF stream!scb_pos = stream!scb.capacity DO drain(stream)
  append.to.buffer(stream, byte)
  IF byte = '*n' & has.mode(stream, interactive) DO drain(stream)
}

LET grow.memory(stream) = VALOF
{ LET capacity = larger(2 * stream!scb.capacity, first.memory.bytes)
  LET buffer = capacity > stream!scb.capacity -> getvec(capacity / cell.bytes), 0
  UNLESS buffer DO
  { transfer.failed.slowly(stream, "cannot write to ", error.nomemory)
    RESULTIS FALSE
  }
  FOR i = 0 TO stream!scb_end - 1 DO store.byte(buffer, i, load.byte(stream!scb_buf, i))
  freevec(stream!scb_buf)
  stream!scb_buf, stream!scb.capacity := buffer, capacity
  RESULTIS TRUE
}

LET put.memory.byte(stream, byte) BE
  IF stream!scb_pos < stream!scb.capacity | grow.memory(stream) DO
  { append.to.buffer(stream, byte)
    stream!scb_end := larger(stream!scb_end, stream!scb_pos)
    forget.reading(stream)
  }

LET put.byte(stream, byte) BE SWITCHON stream!scb.kind INTO
{ CASE file.kind:    IF hosted DO put.file.byte(stream, byte); RETURN
  CASE memory.kind:  IF named.streams.exist DO put.memory.byte(stream, byte); RETURN
  CASE console.kind: UNLESS hosted DO machine.console.put(byte & 255); RETURN
  CASE null.kind:    RETURN
}

LET put.character(stream, ch) BE
{ IF named.streams.exist & (ch & 255) = frame.escape & has.mode(stream, framed) DO
    put.byte(stream, frame.escape)
  put.byte(stream, ch)
}

LET put.end.of.record(stream) BE
{ put.byte(stream, frame.escape)
  put.byte(stream, frame.end)
}

// Gives whether there is more to read. The end of a file stays its end, even on a terminal.
LET refill(stream) = VALOF
{ LET count = 0
  UNLESS hosted & is.file(stream) RESULTIS FALSE
  IF stream!scb.exhausted RESULTIS FALSE
  // Whoever is to supply the input may be waiting to see a prompt.
  IF stream = standard.input() | has.mode(stream, interactive) DO drain.all()
  count := machine.read(stream!scb_fd, stream!scb_buf, 0, stream!scb.capacity)
  IF count <= 0 DO
  { stream!scb.exhausted := TRUE
    IF count < 0 DO transfer.failed.slowly(stream, "cannot read from ", -count)
    RESULTIS FALSE
  }
  stream!scb.origin := stream!scb.origin + stream!scb_end
  stream!scb_pos, stream!scb_end := 0, count
  RESULTIS TRUE
}

LET get.byte(stream) = VALOF
{ IF arguments.are.input & stream = standard.input() & arguments.remain() DO
    RESULTIS next.argument.character()
  UNLESS hosted IF stream!scb.kind = console.kind RESULTIS machine.console.get()
  IF stream!scb.writing DO
  { drain(stream)
    stream!scb.writing := FALSE
  }
  UNLESS stream!scb_pos < stream!scb_end | refill(stream) RESULTIS endstreamch
  stream!scb_pos := stream!scb_pos + 1
  RESULTIS load.byte(stream!scb_buf, stream!scb_pos - 1)
}

LET get.escaped(stream) = VALOF
{ LET byte = get.byte(stream)
  IF byte = frame.escape RESULTIS byte
  IF byte = frame.end RESULTIS endrecordch
  transfer.failed.slowly(stream, "cannot read from ", error.format)
  RESULTIS endstreamch
}

LET get.character(stream) = VALOF
{ UNLESS stream!scb.held DO
  { LET ch = get.byte(stream)
    IF named.streams.exist & ch = frame.escape & has.mode(stream, framed) DO
      ch := get.escaped(stream)
    stream!scb.last := ch
  }
  stream!scb.held := FALSE
  RESULTIS stream!scb.last
}

// Steps back through the buffer where it can, since Cintsys programs may do so more than once.
LET unget.character(stream) = VALOF
{ IF stream!scb.writing | stream!scb.held RESULTIS FALSE
  IF stream!scb_pos > 0 & stream!scb.last ~= endstreamch & ~has.mode(stream, framed) DO
  { stream!scb_pos, stream!scb.last := stream!scb_pos - 1, no.character
    RESULTIS TRUE
  }
  stream!scb.held := stream!scb.last ~= no.character
  RESULTIS stream!scb.held
}
