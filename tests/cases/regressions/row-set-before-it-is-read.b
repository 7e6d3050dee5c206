// spec: a loop's first store gives a pointer its value, so nothing may follow it before then
GET "libhdr"

LET fill(table, roots, root, last) = VALOF
{ LET sum = 0
  FOR i = 0 TO last DO
  { table!i := root
    sum := sum + roots!0!0!0!i
  }
  RESULTIS sum
}

LET start() BE
{ LET roots, root, rows = getvec(3), getvec(0), getvec(0)
  // The end of the input is -1, which the optimiser cannot know.
  roots!0, root!0, rows!0 := rdch() + 1, rows, TABLE 1, 2, 3, 4
  writen(fill(roots + rdch() + 1, roots, root, rdch() + 4))
  newline()
}
