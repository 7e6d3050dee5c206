// The garbage collector: mark and sweep, conservative, and never moving an object.
//
// Any cell that points into an object marks it, so interior names and unions need no maps. The
// roots are the stacks in the store, where the compiler saves live addresses, and the statics.
// Sweeping only sorts pages. The allocator finds the unmarked objects in them as it needs room.

EXTERNAL { mark.statics : "%statics" }

// Declared ahead of its definition in environment.b, which can see every part's statics.
GLOBAL { mark.library.roots: -1001 }

MANIFEST
{ // Small objects of one size and kind form a class. These are the fields of its record.
  class.next = 0      // the cells from here to class.limit are free, and have been cleared
  class.limit
  class.page          // the address of the page that is being searched for more, or 0
  class.pages         // the records of the other pages that have unmarked objects
  class.fields
  class.table.cells = (largest.small.object + 1) * kinds * class.fields

  // The program may always allocate this many cells between two collections.
  least.allowance = hosted -> 1 << 18, 1 << 12
  // A large object is scanned in pieces of this size, which keeps the mark stack short.
  scan.piece = 256
}

STATIC
{ class.records
  // The cells that may be allocated before the next collection
  allowance
  // The mark stack holds ranges of cells that have yet to be scanned, as pairs of addresses.
  mark.stack; mark.top; mark.limit; mark.stack.overflowed
  // How many cells of roots this collection has scanned
  root.cells
}

LET class.record(size, kind) = class.records + (size * kinds + kind) * class.fields

LET open.collector() BE
{ LET stack.cells = 2 * (unused.cells() / 256 + 8)
  class.records := reserve.zeros(class.table.cells)
  mark.stack := reserve(stack.cells)
  mark.top, mark.limit, allowance := mark.stack, mark.stack + stack.cells, least.allowance
  open.pages()
}

LET push.range(from, end) BE TEST mark.top = mark.limit
  THEN mark.stack.overflowed := TRUE
  ELSE mark.top!0, mark.top!1, mark.top := from, end, mark.top + 2

// Marks the object that `cell` points into, if any, and schedules its contents to be scanned.
LET mark.object(cell) BE
{ LET object, record = object.at(cell), 0
  IF object = 0 | mark.bytes%mark.index(object) RETURN
  mark.bytes%mark.index(object) := 1
  record := page.record(page.of(object))
  record!page.marked := record!page.marked + 1
  UNLESS record!page.kind = plain DO push.range(object, object + record!page.size)
}

// Marks everything that the cells from `from` up to `end` lead to.
LET mark.range(from, end) BE
{ { IF end - from > scan.piece DO
    { // The rest can be pushed, because the stack is empty or this range has just left it.
      push.range(from + scan.piece, end)
      end := from + scan.piece
    }
    // The first field is pushed last. Structures tend to be built in that order too.
    WHILE end > from DO
    { end := end - 1
      mark.object(!end)
    }
    IF mark.top = mark.stack RETURN
    mark.top := mark.top - 2
    from, end := mark.top!0, mark.top!1
  } REPEAT
}

//bcpl:cold
LET mark.root.cells(address, count) BE
{ root.cells := root.cells + count
  mark.range(address, address + count)
}

//bcpl:cold
LET mark.root(cell) BE
{ LET holder = TABLE 0
  !holder := cell
  mark.root.cells(holder, 1)
}

// Scans every marked object again, to find those that a full mark stack lost.
//bcpl:cold
LET rescan() BE FOR number = 0 TO pages.used - 1 DO
{ LET record, object = page.record(number), page.start(number)
  LET size = record!page.size
  IF record!page.marked & record!page.kind ~= plain FOR i = 1 TO larger(page.cells / size, 1) DO
  { IF mark.bytes%mark.index(object) DO mark.range(object, object + size)
    object := object + size
  }
}

LET clear.marks() BE FOR number = 0 TO pages.used - 1 DO
{ LET record = page.record(number)
  IF record!page.marked DO
    clear.cells(mark.bytes + number * mark.cells.per.page, mark.cells.per.page)
  record!page.marked := 0
}

// Frees the pages that have no marked object, and lists for its class each page that has room.
// Returns the number of cells that are live. It works downwards, so that the lists run upwards.
LET sweep.pages() = VALOF
{ LET live, free = 0, 0
  clear.cells(class.records, class.table.cells)
  single.pages, page.runs, missing.run := 0, 0, maxint
  FOR number = pages.used - 1 TO 0 BY -1 DO
  { LET record = page.record(number)
    LET size = record!page.size
    UNLESS size & page.record(record!page.first)!page.marked DO
    { record!page.size := 0
      TEST number = pages.used - 1 THEN pages.used := number ELSE free := free + 1
      LOOP
    }
    IF free DO add.page.run(number + 1, free)
    live, free := live + record!page.marked * size, 0
    IF record!page.reciprocal & (record!page.marked + 1) * size <= page.cells DO
    { LET class = class.record(size, record!page.kind)
      record!page.link, class!class.pages := class!class.pages, record
    }
  }
  IF free DO add.page.run(0, free)
  RESULTIS live
}

// The next collection is due when as much has been allocated as this one had to scan.
LET collect.garbage() BE
{ clear.marks()
  root.cells := 0
  mark.statics(mark.root, mark.root.cells)
  mark.library.roots()
  WHILE mark.stack.overflowed DO
  { mark.stack.overflowed := FALSE
    rescan()
  }
  allowance := larger(sweep.pages() + root.cells, least.allowance)
}
