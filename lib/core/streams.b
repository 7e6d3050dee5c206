// What a stream is, which streams are selected, and the standard three.
//
// A stream is the address of a control block. While a plain file is selected, its position is on
// loan to statics, which the compiler can keep in registers. Everything but the fast paths calls
// the loan in before it looks at a control block.

MANIFEST
{ scb.mark = 0; scb.kind; scb.mode
  // Here come the header's scb_buf, scb_pos, scb_end and scb_fd. The buffer holds machine bytes.
  scb.capacity = scb_fd + 1
  scb.origin          // where in the file the buffer starts
  scb.writing         // the bytes before scb_pos have yet to reach the file
  scb.exhausted       // the system has reported the end of the file
  scb.last            // what was read last, or no.character
  scb.held            // the next read yields scb.last again
  scb.record.length
  scb.encoding
  scb.name            // 0 for a standard stream
  scb.next
  scb.cells

  open.mark = #x5CB1
  no.character = -4

  file.kind = 1; memory.kind; null.kind; console.kind
  standard.kind = hosted -> file.kind, console.kind

  // The bits of a mode
  readable = 1; writable = 2; interactive = 4; framed = 8

  buffer.bytes = 1 << 15
}

STATIC
{ in.stream; out.stream

  // The loans. A limit of 0 means that there is none.
  in.buffer; in.position; in.limit
  out.buffer; out.position; out.limit

  // Only SELECTOUTPUT and closing set this. Without them, a board needs no stream to write.
  console.deselected

  // All but the standard streams, linked through scb.next
  open.streams
}

LET standard.input() = TABLE open.mark, standard.kind, readable,
  0, 0, 0, input.handle, 0, 0, FALSE, FALSE, no.character, FALSE, 0, UTF8, 0, 0

LET standard.output() = TABLE open.mark, standard.kind, writable,
  0, 0, 0, output.handle, 0, 0, hosted, FALSE, no.character, FALSE, 0, UTF8, 0, 0

LET standard.error() = TABLE open.mark, standard.kind, writable | interactive,
  0, 0, 0, error.handle, 0, 0, hosted, FALSE, no.character, FALSE, 0, UTF8, 0, 0

LET has.mode(stream, bits) = (stream!scb.mode & bits) = bits

LET is.file(stream) = hosted & stream!scb.kind = file.kind

LET reserve.buffer(stream) BE
  stream!scb_buf, stream!scb.capacity := reserve(buffer.bytes / cell.bytes), buffer.bytes

LET open.standard.streams() BE
{ IF hosted DO
  { reserve.buffer(standard.input())
    reserve.buffer(standard.output())
    reserve.buffer(standard.error())
    IF machine.is.terminal(output.handle) > 0 DO
      standard.output()!scb.mode := writable | interactive
  }
  in.stream, out.stream := standard.input(), standard.output()
  cis, cos := in.stream, out.stream
}

LET recall.input() BE IF in.limit DO in.stream!scb_pos, in.limit := in.position, 0

LET recall.output() BE IF out.limit DO out.stream!scb_pos, out.limit := out.position, 0

LET lend.input() BE
  IF is.file(in.stream) & (in.stream!scb.mode & (writable | framed)) = 0 DO
    in.buffer, in.position, in.limit := in.stream!scb_buf, in.stream!scb_pos, in.stream!scb_end

LET lend.output() BE
  IF is.file(out.stream) & out.stream!scb.mode = writable DO
  { out.buffer, out.position := out.stream!scb_buf, out.stream!scb_pos
    out.limit := out.stream!scb.capacity
  }

// Gives its argument, with its control block up to date. Faults unless it is an open stream.
LET settled(stream, routine) = VALOF
{ UNLESS stream > 0 & stream!scb.mark = open.mark DO
  { begin.fault(routine)
    say(": ")
    say.number(stream)
    end.fault(" is not an open stream")
  }
  recall.input()
  recall.output()
  RESULTIS stream
}

LET selected.input() = VALOF
{ UNLESS in.stream DO fault.slowly("no input stream is selected")
  recall.input()
  RESULTIS in.stream
}

LET selected.output() = VALOF
{ UNLESS out.stream DO fault.slowly("no output stream is selected")
  recall.output()
  RESULTIS out.stream
}

LET selectinput(stream) BE
{ IF stream UNLESS has.mode(settled(stream, "SELECTINPUT"), readable) DO
    fault.slowly("SELECTINPUT: the stream is not open for reading")
  recall.input()
  in.stream, cis := stream, stream
}

LET selectoutput(stream) BE
{ IF stream UNLESS has.mode(settled(stream, "SELECTOUTPUT"), writable) DO
    fault.slowly("SELECTOUTPUT: the stream is not open for writing")
  recall.output()
  out.stream, cos := stream, stream
  console.deselected := stream ~= standard.output()
}

LET input() = in.stream

LET output() = out.stream

LET currentinput() = in.stream

LET currentoutput() = out.stream
