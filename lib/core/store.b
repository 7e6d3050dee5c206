// The store's layout: a stack and a heap, with the library's reservations at the heap's far end.

STATIC
{ // The compiler's: a procedure's frame starts at stack.top, and must end by stack.limit.
  stack.top; stack.limit

  // No block has yet been cut from the cells between heap.top and heap.limit.
  heap.base; heap.top; heap.limit
  // heap.limit - heap.base, for the check that --checks makes at every access
  checked.cells
}

// 32-bit cells up to here have character addresses that are positive too.
MANIFEST { addressable.cells = 1 << 29 }

// Programs pack addresses into fields, and compare them with limits, so low ones are precious.
// Classic programs keep their data on the stack, and those of 32-bit Cintsys in the heap.
LET open.store() BE
{ LET base = machine.open.store(cell.bytes, bitsperword)
  LET end, stack.cells = base + machine.store.cells(), machine.stack.cells()
  TEST hosted & bitsperword = 32 & is.modern() & base < addressable.cells / 2
  THEN { stack.limit := smaller(end, addressable.cells)
         stack.top := stack.limit - stack.cells
         heap.base, heap.limit := base, stack.top
       }
  ELSE { stack.top, stack.limit := base, base + stack.cells
         heap.base, heap.limit := stack.limit, end
       }
  heap.top, stackbase, stackend := heap.base, stack.top, stack.limit
}

LET unused.cells() = heap.limit - heap.top

// Takes cells for the rest of the run, without linking the allocator. They are zero on a hosted
// target only.
LET reserve(cells) = VALOF
{ IF cells > unused.cells() DO fault.slowly("the heap is too small for the library's own tables")
  heap.limit := heap.limit - cells
  IF checking DO checked.cells := heap.limit - heap.base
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
