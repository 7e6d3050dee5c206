GET "libhdr"

MANIFEST { none = 0; ratio = 10 / none; late = missing + 1 }

LET start() BE
{ LET v = VEC late
  LET t = TABLE "one", 2
  LET field = SLCT 300:0:0
  writfe("%n*n", missing)
  helper(@v%1)
  v + 1 := field OF t
  t := VEC 3
  SWITCHON t!0 INTO { DEFAULT: BREAK; DEFAULT: }
  CASE 1: EXIT
}

LET helper(x) BE SKIP
