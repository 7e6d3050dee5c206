// What the compiler calls in place of a program's assignments to cis and cos, and its reads of
// rootnode. See src/frontend/bcpl/program/live_cells.rs.

// Other values select nothing, since the program may be using the name for a variable of its own.
LET may.be.stream(value) =
  value = 0 | heap.base <= value < heap.limit |
  value = standard.input() | value = standard.output() | value = standard.error()

// A program may put back a stream that it has since closed. That selects none, so it is a fault
// only if the program goes on to use it.
LET stream.if.open(stream, mode) =
  stream ~= 0 & stream!scb.mark = open.mark & has.mode(stream, mode) -> stream, 0

LET assign.cis(stream) BE
{ IF may.be.stream(stream) DO selectinput(stream.if.open(stream, readable))
  cis := stream
}

LET assign.cos(stream) BE
{ IF may.be.stream(stream) DO selectoutput(stream.if.open(stream, writable))
  cos := stream
}

$<HOSTED
// The clock is kept through this copy, since a program may assign anything to rootnode.
STATIC { library.rootnode }

LET current.rootnode() = VALOF
{ datstamp(@library.rootnode!rtn_days)
  RESULTIS rootnode
}
$>HOSTED
