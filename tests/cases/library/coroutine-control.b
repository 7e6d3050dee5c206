// cells: 32 64
// A body starts again, resumeco hands the parent on, and cowait in the main program stops it.
// exit: 4
GET "libhdr"

STATIC { second }

LET double(n) = 2 * n

LET relay(n) = resumeco(second, n + 1)

LET counter(arguments) BE
{ LET value, step = arguments!0, arguments!1
  cowait(value) <> value := value + step REPEAT
}

LET start() = VALOF
{ LET first = createco(relay, 50)
  LET count = 0
  second := createco(double, 50)
  writef("%n %n %n*n", callco(second, 1), callco(second, 2), callco(first, 9))
  writef("%n %n*n", deleteco(first), colist = second)
  count := initco(counter, 50, 7, 3)
  writef("%n ", result2); writef("%n %n*n", callco(count), callco(count))
  writef("%n %n*n", createco(double, -1), createco(double, maxint))
  cowait(4)
  RESULTIS 0
}
