// A library that fails in every way that compiled code can detect.

GET "libhdr"

GLOBAL
{ divide: ug; recurse; fill; depth; misuse; quit; resume; nest; write.and.divide; count; allocate
}

EXTERNAL { call.back : "word call_back(word, word)" }

STATIC { adder; counter }

LET allocate(megabytes) = getvec(megabytes * 1024 * 1024 / bytesperword) -> 1, 0

LET quit(status) BE stop(status)

LET divide(n) = 100 / n

LET recurse(n) = recurse(n + 1) * 3 + recurse(n + counter)

LET fill(outer) = VALOF
{ LET v = VEC 2000
  v!0 := outer
  RESULTIS fill(v) + v!counter
}

LET depth(n) = n = 0 -> 0, (depth(n - 1) XOR counter) + 1

LET misuse() BE selectoutput(-1)

LET add(n) = VALOF
{ LET total = 0
  { total := total + n
    n := cowait(total)
  } REPEAT
}

// Resumes a coroutine that lasts between calls, or one that is about to fail.
LET resume(which) = VALOF
{ UNLESS adder DO adder := createco(add, 200)
  RESULTIS which = 0 -> callco(adder, 3), callco(createco(which = 1 -> divide, recurse, 200), 0)
}

// Calls C, which calls the library again. The vector must outlast a fault in that call.
LET nest(function, argument) = VALOF
{ LET v = VEC 9
  setvec(v, 2, 100, 7)
  counter := counter + call.back(function, argument)
  depth(9)
  RESULTIS v!(counter - counter) + v!(counter + 1)
}

LET write.and.divide(n) = VALOF
{ writes("written before the fault*n")
  RESULTIS divide(n)
}

// Adds to the counter by way of the heap, which two threads at once would damage.
LET count(step) = VALOF
{ LET v = getvec(step + 20)
  v!0 := counter + step
  counter := v!0
  freevec(v)
  RESULTIS counter
}
