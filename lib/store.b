// The store's layout: the stack at the bottom, then the heap, then the library's reservations.

STATIC
{ // The compiler's: a procedure's frame starts at stack.top, and must end by stack.limit.
  stack.top; stack.limit

  // No block has yet been cut from the cells between heap.top and heap.limit.
  heap.base; heap.top; heap.limit
}

LET open.store() BE
{ LET base = machine.open.store(cell.bytes, bitsperword)
  stack.top, stack.limit := base, base + machine.stack.cells()
  stackbase, stackend := stack.top, stack.limit
  heap.base, heap.top, heap.limit := stack.limit, stack.limit, base + machine.store.cells()
}

LET unused.cells() = heap.limit - heap.top

// Takes cells for the rest of the run, without linking the allocator. They are zero on a hosted
// target only.
LET reserve(cells) = VALOF
{ IF cells > unused.cells() DO fault.slowly("the heap is too small for the library's own tables")
  heap.limit := heap.limit - cells
  RESULTIS heap.limit
}

LET reserve.zeros(cells) = VALOF
{ LET vector = reserve(cells)
  UNLESS hosted DO clear_words(vector, cells)
  RESULTIS vector
}

LET stacksize() = stack.limit - stack.top

LET aptovec(routine, upb) = VALOF
{ LET vector, result = stack.top, 0
  IF upb >= stacksize() DO machine.fault(stack.overflow.fault, 0)
  IF upb < -1 DO number.fault.slowly("APTOVEC was asked for a vector of size ", upb, "")
  stack.top := vector + upb + 1
  result := routine(vector, upb)
  stack.top := vector
  RESULTIS result
}

LET stackfree() = VALOF
{ result2 := stackend - stackbase
  RESULTIS stacksize()
}
