// The collected heap is a sequence of pages. A page holds small objects of one size and kind, or is
// part of one large object, or is free. This part keeps the pages' records, and finds free ones.

MANIFEST
{ page.shift = hosted -> 9, 6
  page.cells = 1 << page.shift
  smallest.object = 2
  largest.small.object = page.cells / 2

  // The kinds of object. A plain one holds no addresses. A scoped one starts with its stamp.
  plain = 0; scanned; scoped; kinds

  // The fields of a page's record
  page.size = 0 // the cells in each object, or 0 if the page is free
  page.kind
  page.reciprocal // divides by the size, for small objects; 0 for a large one
  page.first      // the number of a large object's first page
  page.marked     // how many objects that start here have been marked
  page.link       // the next record on the list that holds this one
  page.fields
  // The first page of a run of free ones holds the run's length.
  page.run = page.first

  // An offset times page.reciprocal, shifted right by this, is exactly the offset over the size.
  reciprocal.shift = 20

  // There is a mark byte for every two cells, since no two objects start closer than that.
  mark.cells.per.page = page.cells / smallest.object / bytesperword
}

STATIC
{ first.cell; page.records; mark.bytes; page.count
  // No page from pages.used on is in use, and none from pages.touched on ever has been.
  pages.used; pages.touched
  // The runs of free pages below pages.used: those of one page, and the longer ones
  single.pages; page.runs
  // No run on those lists is this long.
  missing.run
}

LET page.record(number) = page.records + number * page.fields

LET page.number(record) = (record - page.records) / page.fields

LET page.start(number) = first.cell + (number << page.shift)

LET page.of(address) = (address - first.cell) >> page.shift

LET mark.index(object) = (object - first.cell) >> 1

LET pages.for(cells) = (cells + page.cells - 1) >> page.shift

// Divides what is left of the store's heap between the pages, their records and their marks.
LET open.pages() BE
{ page.count := unused.cells() / (page.cells + page.fields + mark.cells.per.page)
  page.records := reserve.zeros(page.count * page.fields)
  mark.bytes := reserve.zeros(page.count * mark.cells.per.page)
  first.cell := heap.top
}

// Returns the address of the object that `address` points into, or 0 if it points into none.
LET object.at(address) = VALOF
{ LET offset = address - first.cell
  LET record = page.record(offset >> page.shift)
  LET size, object = 0, 0
  UNLESS below(offset, pages.used << page.shift) & record!page.size RESULTIS 0
  size := record!page.size
  UNLESS record!page.reciprocal RESULTIS page.start(record!page.first)
  offset := offset & (page.cells - 1)
  object := (offset * record!page.reciprocal >> reciprocal.shift) * size
  RESULTIS object + size <= page.cells -> address - offset + object, 0
}

// Lists a run of free pages.
LET add.page.run(first, count) BE
{ LET record = page.record(first)
  record!page.run := count
  TEST count = 1
  THEN record!page.link, single.pages := single.pages, record
  ELSE record!page.link, page.runs := page.runs, record
}

// Takes `count` pages from the first listed run that has them. Returns the first's number, or -1.
LET take.listed.pages(count) = VALOF
{ LET before, record = 0, page.runs
  IF count = 1 & single.pages DO
  { record := single.pages
    single.pages := record!page.link
    RESULTIS page.number(record)
  }
  IF count >= missing.run RESULTIS -1
  WHILE record & record!page.run < count DO before, record := record, record!page.link
  UNLESS record DO
  { missing.run := count
    RESULTIS -1
  }
  TEST before THEN before!page.link := record!page.link ELSE page.runs := record!page.link
  IF record!page.run > count DO add.page.run(page.number(record) + count, record!page.run - count)
  RESULTIS page.number(record)
}

// Finds pages for objects of this size and kind: one page if they are small, and otherwise enough
// for one object. Clears the first `cleared` cells. Returns the first page's address, or 0.
LET take.pages(size, kind, cleared) = VALOF
{ LET count = pages.for(size)
  LET first = take.listed.pages(count)
  LET reciprocal = size > largest.small.object -> 0, (1 << reciprocal.shift) / size + 1
  IF first < 0 DO
  { IF count > page.count - pages.used RESULTIS 0
    first := pages.used
    pages.used := first + count
  }
  FOR number = first TO first + count - 1 DO
  { LET record = page.record(number)
    record!page.size, record!page.kind := reciprocal -> size, count << page.shift, kind
    record!page.reciprocal, record!page.first := reciprocal, first
  }
  // An operating system gives zeros, and gives memory only to the pages that are written.
  IF hosted DO cleared := smaller(cleared, page.start(pages.touched) - page.start(first))
  clear.cells(page.start(first), cleared)
  pages.touched := larger(pages.touched, pages.used)
  RESULTIS page.start(first)
}
