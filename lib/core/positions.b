// Moving about in a file or a RAM: stream. A position counts bytes from the start, and a routine
// that cannot reach one gives FALSE, with the reason in result2.

//bcpl:checked

MANIFEST
{ // NOTE and POINT split a position in a file into a block and an offset, as Cintsys does.
  noted.block.bytes = 4096
  signature.bytes = 8
}

// What a framed file starts with. The last character is the version of the framing.
LET signature() = "BCPLREC1"

LET first.position(stream) = has.mode(stream, framed) -> signature.bytes, 0

LET position.of(stream) = stream!scb.origin + stream!scb_pos

// Returns the length of an open file, or a negated error code. Its position is unchanged.
LET file.length(handle) = VALOF
{ LET position = machine.seek(handle, 0, from.position)
  LET length = position < 0 -> position, machine.seek(handle, 0, from.end)
  IF length >= 0 DO machine.seek(handle, position, from.start)
  RESULTIS length
}

// Returns a stream's length in bytes, or a negated error code.
LET length.of(stream) = VALOF
{ IF stream!scb.kind = console.kind RESULTIS -error.noseek
  UNLESS hosted & is.file(stream) RESULTIS stream!scb_end
  drain(stream)
  RESULTIS file.length(stream!scb_fd)
}

// Sets a stream's position, and returns whether it could. Only a file may be given a position
// beyond its end.
LET move.to(stream, position) = VALOF
{ TEST hosted & is.file(stream)
  THEN { drain(stream)
         UNLESS succeeded(machine.seek(stream!scb_fd, position, from.start)) RESULTIS FALSE
         stream!scb.origin, stream!scb_pos, stream!scb_end := position, 0, 0
       }
  ELSE stream!scb_pos := position
  reset.read.state(stream)
  RESULTIS TRUE
}

LET streamposition(stream) = position.of(valid.stream(stream, "streamposition"))

LET seekstream(stream, position) = VALOF
{ LET length = length.of(valid.stream(stream, "seekstream"))
  UNLESS succeeded(length) RESULTIS FALSE
  UNLESS first.position(stream) <= position <= length RESULTIS failure(error.invalid)
  RESULTIS move.to(stream, position)
}

LET rewindstream(stream) =
  seekstream(stream, first.position(valid.stream(stream, "rewindstream")))

LET rewind() = rewindstream(selected.input())

LET appendstream(stream) = seekstream(stream, length.of(valid.stream(stream, "appendstream")))

LET stepstream(stream, cells) = seekstream(stream, streamposition(stream) + cells * bytesperword)

LET note(stream, place) = VALOF
{ LET position = position.of(valid.stream(stream, "note"))
  place!0 := is.file(stream) -> position / noted.block.bytes, 0
  place!1 := position - place!0 * noted.block.bytes
  RESULTIS TRUE
}

LET point(stream, place) = seekstream(stream, place!0 * noted.block.bytes + place!1)

// The position of a block or record, or -1 if no cell can hold it.
LET position.of.block(number, length) = length > 0 & 0 <= number < maxint / length ->
  number * length, -1

LET setrecordlength(stream, length) = VALOF
{ LET previous = valid.stream(stream, "setrecordlength")!scb.record.length
  stream!scb.record.length := length
  RESULTIS previous
}

LET recordnote(stream) = VALOF
{ LET length = valid.stream(stream, "recordnote")!scb.record.length
  RESULTIS length > 0 -> position.of(stream) / length, -1
}

LET recordpoint(stream, number) =
  seekstream(stream,
             position.of.block(number, valid.stream(stream, "recordpoint")!scb.record.length))
