// The allocator behind GETVEC: free lists by size, with coalescing put off until it pays.
//
// The heap is a row of blocks, each a header cell and then the vector. A block in use has its
// size, header included, in the header; a free one has a negative header. Each small size has a
// list of its own, linked through the headers. Larger blocks share a list for each power of two,
// linked through their last cells. So freeing never changes a vector's contents, which programs
// written for Cintsys go on reading.
//
// When its list is empty, a block is cut from the run: a free stretch that is on no list. One
// sweep merges all neighbouring free blocks whenever the heap is full or has doubled since the
// last sweep, so a request fails only if no stretch of free cells is long enough.

MANIFEST
{ header = -1
  smallest.block = 2
  exact.classes = hosted -> 64, 8
  classes = exact.classes + bitsperword

  // Cells after a large vector. The last holds the link; the others forgive a slight overrun.
  slack = hosted -> 4, 1

  shortest.new.run = hosted -> 2048, 32
  least.growth = hosted -> 16384, 256
  // How many blocks of a list to try before looking elsewhere
  patience = 8
}

STATIC
{ free.lists
  // 0 until there are lists, so that the fast paths need no test of their own for that.
  exact.limit
  run.next; run.end
  // How far the heap may extend before the next sweep
  sweep.extent
  // As the last sweep found it
  cells.in.use
}

LET open.heap() = VALOF
{ IF free.lists RESULTIS TRUE
  IF unused.cells() < classes RESULTIS FALSE
  free.lists, exact.limit, sweep.extent := reserve.zeros(classes), exact.classes, least.growth
  RESULTIS TRUE
}

LET size.class(size) = VALOF
{ LET class = exact.classes
  IF size - smallest.block < exact.classes RESULTIS size - smallest.block
  WHILE size >= 2 * exact.classes DO size, class := size >> 1, class + 1
  RESULTIS class
}

LET link.cell(vector) = vector + header - vector!header - 1

LET push.exact(vector, class) BE
{ vector!header := ~(free.lists!class)
  free.lists!class := vector
}

LET pop.exact(class) = VALOF
{ LET vector = free.lists!class
  free.lists!class := ~(vector!header)
  vector!header := class + smallest.block
  RESULTIS vector
}

// A single cell is too small for any list, and waits for a sweep.
LET add.free.block(block, size) BE
{ LET vector, class = block - header, size.class(size)
  IF size = 0 RETURN
  !block := -size
  IF size < smallest.block RETURN
  TEST class < exact.classes
  THEN push.exact(vector, class)
  ELSE { !link.cell(vector) := free.lists!class
         free.lists!class := vector
       }
}

LET retire.run() BE
{ add.free.block(run.next, run.end - run.next)
  run.next, run.end := 0, 0
}

// Empties the lists, leaving each free block's negated size in its header.
LET dissolve.lists() BE
{ retire.run()
  FOR class = 0 TO exact.classes - 1 DO
    WHILE free.lists!class DO pop.exact(class)!header := -(class + smallest.block)
  clear_words(free.lists, classes)
}

// Merges neighbouring free blocks. Gives the longest free stretch, counting the unused cells.
LET sweep() = VALOF
{ LET block, free, longest = heap.base, 0, 0
  dissolve.lists()
  cells.in.use := 0
  WHILE block < heap.top DO
  { LET size = ABS !block
    UNLESS 0 < size <= heap.top - block DO
      fault.slowly("the heap is damaged; --checks finds writes outside a vector")
    TEST !block < 0
    THEN free := free + size
    ELSE { add.free.block(block - free, free)
           longest, free, cells.in.use := larger(longest, free), 0, cells.in.use + size
         }
    block := block + size
  }
  heap.top := heap.top - free
  RESULTIS larger(longest, unused.cells())
}

// Makes a run of a listed block that has `size` cells, looking at `tries` blocks of each list.
LET take.listed.run(size, tries) = VALOF
{ FOR class = size.class(size) TO classes - 1 IF free.lists!class DO
  { LET link = free.lists + class
    IF class < exact.classes DO
    { run.next := pop.exact(class) + header
      run.end := run.next + class + smallest.block
      RESULTIS TRUE
    }
    FOR try = 1 TO tries DO
    { LET vector = !link
      UNLESS vector BREAK
      IF -vector!header >= size DO
      { !link := !link.cell(vector)
        run.next, run.end := vector + header, link.cell(vector) + 1
        RESULTIS TRUE
      }
      link := link.cell(vector)
    }
  }
  RESULTIS FALSE
}

LET take.new.run(size) = VALOF
{ IF size > unused.cells() RESULTIS FALSE
  run.next := heap.top
  heap.top := heap.top + smaller(larger(size, shortest.new.run), unused.cells())
  run.end := heap.top
  RESULTIS TRUE
}

LET replace.run(size) = VALOF
{ retire.run()
  IF take.listed.run(size, patience) RESULTIS TRUE
  IF size > unused.cells() | size > sweep.extent - (heap.top - heap.base) DO
  { sweep()
    sweep.extent := 2 * smaller(heap.top - heap.base, maxint / 4) + least.growth
    IF take.listed.run(size, maxint) RESULTIS TRUE
  }
  RESULTIS take.new.run(size)
}

LET allocate.slowly(upb) = VALOF
{ LET is.large = upb >= exact.classes
  LET size, block = upb + smallest.block + (is.large -> slack, 0), 0
  UNLESS 0 <= upb < heap.limit - heap.base & open.heap() RESULTIS 0
  // A large block always looks at the lists first, so that freed memory is used again promptly.
  IF is.large | size > run.end - run.next UNLESS replace.run(size) RESULTIS 0
  block := run.next
  run.next := block + size
  !block := size
  RESULTIS block - header
}

LET allocate(upb) = 0 <= upb < exact.limit & free.lists!upb -> pop.exact(upb), allocate.slowly(upb)

LET bad.freevec.slowly(vector, was.freed) BE number.fault.slowly("FREEVEC: address ", vector,
  was.freed -> " was already freed", " is not a vector from GETVEC")

LET release.slowly(vector) BE
{ LET block = vector + header
  UNLESS heap.base <= block < heap.top DO bad.freevec.slowly(vector, FALSE)
  UNLESS smallest.block <= !block <= heap.top - block DO bad.freevec.slowly(vector, !block < 0)
  add.free.block(block, !block)
}

LET release(vector) BE
{ LET class = vector!header - smallest.block
  TEST 0 <= class < exact.limit THEN push.exact(vector, class) ELSE release.slowly(vector)
}

// The greatest upper bound that `allocate` would accept, or -1.
LET largest.allocation() = VALOF
{ LET upb = (open.heap() -> sweep(), 0) - smallest.block
  RESULTIS upb - slack >= exact.classes -> upb - slack, larger(smaller(upb, exact.classes - 1), -1)
}

LET memoryfree() = VALOF
{ IF open.heap() DO sweep()
  result2 := heap.limit - heap.base
  RESULTIS result2 - cells.in.use
}

LET getblk(upb) = getvec(upb)

LET freeblk(vector) BE freevec(vector)
