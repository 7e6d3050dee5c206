// Describes the numbers on standard input, with help from helpers.c and the C library.

GET "libhdr"

// Each prototype says how the cells are to be converted.
EXTERNAL
{ sort : "void sort_numbers(pointer, word)"
  describe : "word describe_order(pointer, word)"
  cube_root : "double cbrt(double)"
  snprintf : "int snprintf(pointer, size_t, pointer, ..., double)"
}

MANIFEST { most = 1000; text_upb = maxstrlength / bytesperword }

// A C string ends with a zero, and a BCPL string starts with its length.
LET write_with_printf(format, FLT number) BE
{ LET c_format = VEC text_upb
  LET c_text = VEC text_upb
  LET text = VEC text_upb
  snprintf(c_text, maxstrlength, tocstring(format, c_format), number)
  writes(fromcstring(caddress(c_text), text))
}

LET start() = VALOF
{ LET numbers = VEC most - 1
  LET text = VEC text_upb
  LET count, sum = 0, 0
  WHILE count < most DO
  { LET number = readn()
    IF result2 BREAK
    numbers!count, count, sum := number, count + 1, sum + number
  }
  IF count = 0 DO
  { writes("No numbers*n")
    RESULTIS 1
  }

  writef("%n numbers, %s*n", count, fromcstring(describe(numbers, count), text))
  sort(numbers, count)
  writef("Median: %n*n", numbers!(count / 2))
  write_with_printf("Cube root of the sum: %.4g*n", cube_root(FLOAT sum))
  RESULTIS 0
}
