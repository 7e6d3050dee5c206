// spec: docs/library.md: a file or a RAM: stream behaves as a row of bytes with one position
// needs: files
// cells: 32 64
GET "libhdr"

MANIFEST { room = 30000 }
STATIC { stream; bytes; length; position; mistakes; screen }

LET expect(holds, what) BE UNLESS holds DO
{ mistakes := mistakes + 1
  IF mistakes < 5 DO sawritef("%s*n", what)
}

// Some runs are longer than a buffer.
LET run.length() = randno(randno(8) = 1 -> 9000, 5)

LET write.some() BE
{ selectoutput(stream)
  FOR i = 1 TO run.length() IF position < room DO
  { bytes%position := randno(256) - 1
    wrbin(bytes%position)
    position := position + 1
    IF position > length DO length := position
  }
}

LET read.some() BE
{ selectinput(stream)
  FOR i = 1 TO run.length() DO
  { LET expected = position < length -> bytes%position, endstreamch
    expect(rdbin() = expected, "a wrong byte")
    IF expected = endstreamch BREAK
    TEST randno(9) = 1 THEN expect(unrdch(), "UNRDCH failed") ELSE position := position + 1
  }
}

LET moved(result, target) BE
{ expect(result = (0 <= target <= length), "a move has the wrong result")
  IF result DO position := target
}

LET step() BE
{ LET target, cells = randno(length + 20) - 10, randno(21) - 11
  LET place = VEC 1
  SWITCHON randno(12) INTO
  { CASE 1: moved(seekstream(stream, target), target); ENDCASE
    CASE 2: moved(rewindstream(stream), 0); ENDCASE
    CASE 3: moved(appendstream(stream), length); ENDCASE
    CASE 4: moved(stepstream(stream, cells), position + cells * bytesperword); ENDCASE
    CASE 5: note(stream, place); rewindstream(stream); moved(point(stream, place), position)
            ENDCASE
    CASE 6: deplete(stream); ENDCASE
    CASE 7: CASE 8: CASE 9: write.some(); ENDCASE
    DEFAULT: read.some()
  }
  expect(streamposition(stream) = position, "a wrong position")
}

LET try(name, seed) BE
{ stream, length, position := findinoutput(name), 0, 0
  setseed(seed)
  FOR i = 1 TO 400 DO step()
  endstream(stream)
}

LET start() = VALOF
{ screen, bytes := output(), getvec(room)
  FOR seed = 1 TO 10 DO
  { try("RAM:", seed)
    try("model", seed)
    selectinput(findinput("model"))
    FOR i = 0 TO length DO expect(rdbin() = (i < length -> bytes%i, endstreamch), "a wrong file")
    endread()
    deletefile("model")
  }
  selectoutput(screen)
  writef("%n mistakes*n", mistakes)
  RESULTIS 0
}
