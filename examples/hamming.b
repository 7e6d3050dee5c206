// Writes the numbers whose only prime factors are 2, 3 and 5, in order, from a network of
// coroutines. The sequence is 1, followed by the merger of its own multiples by 2, 3 and 5.
//
//     bcpl run examples/hamming.b

GET "libhdr"

MANIFEST { wanted = 1000; shown = 30; stack_cells = 200 }

GLOBAL { found: ug } // The sequence so far. No reader gets ahead of it.

// A coroutine's arguments last only until its first cowait, so each one copies them first.

LET multiples(arguments) BE
{ LET factor = arguments!0
  cowait(0)
  FOR i = 0 DO cowait(factor * found!i)
}

// Yields what either of two ascending sources yields, once.
LET merge(arguments) BE
{ LET left, right = arguments!0, arguments!1
  LET a, b = 0, 0
  cowait(0)
  a, b := callco(left), callco(right)
  { LET least = a < b -> a, b
    cowait(least)
    IF a = least DO a := callco(left)
    IF b = least DO b := callco(right)
  } REPEAT
}

LET source(body, a, b) = VALOF
{ LET coroutine = initco(body, stack_cells, a, b)
  UNLESS coroutine DO
  { writes("No room for a coroutine*n")
    stop(1)
  }
  RESULTIS coroutine
}

LET start() = VALOF
{ LET sequence = VEC wanted - 1
  LET by_2_or_3 = source(merge, source(multiples, 2), source(multiples, 3))
  LET by_any = source(merge, by_2_or_3, source(multiples, 5))
  found := sequence
  found!0 := 1
  FOR i = 1 TO wanted - 1 DO found!i := callco(by_any)

  FOR i = 1 TO shown DO writef("%4i%s", found!(i - 1), i MOD 10 -> "", "*n")
  writef("Number %n is %n.*n", wanted, found!(wanted - 1))
  RESULTIS 0
}
