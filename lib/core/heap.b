// The allocator behind GETVEC: segregated free lists, with deferred coalescing.
//
// The heap is a sequence of blocks. Each is a header cell followed by the vector. A block in use
// has its size, header included, in the header; a free one has a negative header. Each small size
// has its own free list, linked through the headers. Larger blocks share a list for each power of
// two, linked through their last cells. So freeing never changes a vector's contents, which
// programs written for Cintsys go on reading.
//
// When its list is empty, a block is cut from the current region, which is a range of free cells
// that is on no list. A sweep merges all neighbouring free blocks whenever the heap is full or has
// doubled since the last sweep. So a request fails only if no range of free cells is long enough.

MANIFEST
{ header = -1
  smallest.block = 2
  // The first size classes each hold blocks of exactly one size.
  exact.classes = hosted -> 64, 8
  classes = exact.classes + bitsperword

  // Spare cells after a large vector. The last holds the link, and the rest absorb a small overrun.
  slack = hosted -> 4, 1

  smallest.region = hosted -> 2048, 32
  // The heap may always grow by this many cells between two sweeps.
  least.growth = hosted -> 16384, 256
  // How many blocks of a list to try before looking elsewhere
  blocks.to.try = 8
}

STATIC
{ free.lists
  // exact.classes, or 0 until the lists exist, so that the fast paths need no separate test.
  exact.limit
  // The part of the current region that has not been allocated
  region.next; region.end
  // How far the heap may extend before the next sweep
  sweep.extent
  // The number of allocated cells, as the last sweep found it
  cells.in.use
}

// Creates the free lists on first use. Returns FALSE if there is no room for them.
LET open.heap() = VALOF
{ IF free.lists RESULTIS TRUE
  IF unused.cells() < classes RESULTIS FALSE
  free.lists, exact.limit, sweep.extent := reserve.zeros(classes), exact.classes, least.growth
  RESULTIS TRUE
}

// Returns the index of the free list for blocks of `size` cells.
LET size.class(size) = VALOF
{ LET class = exact.classes
  IF size - smallest.block < exact.classes RESULTIS size - smallest.block
  WHILE size >= 2 * exact.classes DO size, class := size >> 1, class + 1
  RESULTIS class
}

// Returns the address of a large free block's last cell, which links it to the next on its list.
LET link.cell(vector) = vector + header - vector!header - 1

// Puts a small block on its list. The link is complemented, which makes the header negative.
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

// Marks a block as free, and puts it on its list. A single cell is too small for any list, so it
// stays unused until a sweep merges it.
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

// Puts what is left of the current region on a free list.
LET retire.region() BE
{ add.free.block(region.next, region.end - region.next)
  region.next, region.end := 0, 0
}

// Empties the lists, leaving each free block's negated size in its header.
LET empty.free.lists() BE
{ retire.region()
  FOR class = 0 TO exact.classes - 1 DO
    WHILE free.lists!class DO pop.exact(class)!header := -(class + smallest.block)
  clear_words(free.lists, classes)
}

// Merges neighbouring free blocks. Returns the length of the longest range of free cells, which may
// be the one above heap.top.
LET sweep() = VALOF
{ LET block, free, longest = heap.base, 0, 0
  empty.free.lists()
  cells.in.use := 0
  WHILE block < heap.top DO
  { LET size = ABS !block
    UNLESS 0 < size <= heap.top - block DO
      fail.with("the heap is damaged; --checks finds writes outside a vector")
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

// Makes a free block of at least `size` cells the current region, and returns whether it found one.
// It looks at no more than `tries` blocks of each list.
LET take.listed.region(size, tries) = VALOF
{ FOR class = size.class(size) TO classes - 1 IF free.lists!class DO
  { LET link = free.lists + class
    IF class < exact.classes DO
    { region.next := pop.exact(class) + header
      region.end := region.next + class + smallest.block
      RESULTIS TRUE
    }
    FOR try = 1 TO tries DO
    { LET vector = !link
      UNLESS vector BREAK
      IF -vector!header >= size DO
      { !link := !link.cell(vector)
        region.next, region.end := vector + header, link.cell(vector) + 1
        RESULTIS TRUE
      }
      link := link.cell(vector)
    }
  }
  RESULTIS FALSE
}

// Extends the heap to make a region of at least `size` cells. Returns FALSE if there is no room.
LET take.new.region(size) = VALOF
{ IF size > unused.cells() RESULTIS FALSE
  region.next := heap.top
  heap.top := heap.top + smaller(larger(size, smallest.region), unused.cells())
  region.end := heap.top
  RESULTIS TRUE
}

// Finds a new region of at least `size` cells, sweeping if that is due. Returns whether it did.
LET replace.region(size) = VALOF
{ retire.region()
  IF take.listed.region(size, blocks.to.try) RESULTIS TRUE
  IF size > unused.cells() | size > sweep.extent - (heap.top - heap.base) DO
  { sweep()
    sweep.extent := 2 * smaller(heap.top - heap.base, maxint / 4) + least.growth
    IF take.listed.region(size, maxint) RESULTIS TRUE
  }
  RESULTIS take.new.region(size)
}

//bcpl:cold
LET allocate.slowly(upb) = VALOF
{ LET is.large = upb >= exact.classes
  LET size, block = upb + smallest.block + (is.large -> slack, 0), 0
  UNLESS 0 <= upb < heap.limit - heap.base & open.heap() RESULTIS 0
  // A large block always looks at the lists first, so that freed memory is used again promptly.
  IF is.large | size > region.end - region.next UNLESS replace.region(size) RESULTIS 0
  block := region.next
  region.next := block + size
  !block := size
  RESULTIS block - header
}

// Returns a vector with subscripts 0 to `upb`, or 0. A small vector's size class is its `upb`.
LET allocate(upb) = 0 <= upb < exact.limit & free.lists!upb -> pop.exact(upb), allocate.slowly(upb)

//bcpl:cold
LET bad.freevec(vector, was.freed) BE fail.with.number("FREEVEC: address ", vector,
  was.freed -> " was already freed", " is not a vector from GETVEC")

//bcpl:cold
LET release.slowly(vector) BE
{ LET block = vector + header
  UNLESS heap.base <= block < heap.top DO bad.freevec(vector, FALSE)
  UNLESS smallest.block <= !block <= heap.top - block DO bad.freevec(vector, !block < 0)
  add.free.block(block, !block)
}

// Frees a vector that `allocate` returned.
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
