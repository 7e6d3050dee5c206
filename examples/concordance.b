// Lists the words of its input in alphabetical order, each with the lines on which it occurs.
// It is written to the 1979 standard.
//
//     bcpl run examples/concordance.b < LICENSE-MIT

GET "LIBHDR"

MANIFEST $(
  LONGEST = 40 // Letters beyond this many are ignored.
  COLUMN = 16  // Where the line numbers start.

  // A node of the tree of words. The string follows the fixed cells.
  W.LEFT = 0; W.RIGHT = 1; W.FIRST = 2; W.LAST = 3; W.TEXT = 4

  // An entry in a word's list of lines.
  L.NEXT = 0; L.NUMBER = 1
$)

STATIC $( CH = 0; LINE = 1 $)

LET NEWVEC(UPB) = VALOF
$( LET V = GETVEC(UPB)
   IF V = 0 DO
   $( WRITES("Out of store*N")
      STOP(1)
   $)
   FOR I = 0 TO UPB DO V!I := 0
   RESULTIS V
$)

LET ISLETTER(C) = 'A' <= CAPITALCH(C) <= 'Z'

// Reads the next word into the string WORD, in capitals. Gives FALSE at the end of the input.
LET READWORD(WORD) = VALOF
$( LET LENGTH = 0
   UNTIL ISLETTER(CH) DO
   $( IF CH = ENDSTREAMCH RESULTIS FALSE
      IF CH = '*N' DO LINE := LINE + 1
      CH := RDCH()
   $)
   WHILE ISLETTER(CH) DO
   $( IF LENGTH < LONGEST DO
      $( LENGTH := LENGTH + 1
         WORD%LENGTH := CAPITALCH(CH)
      $)
      CH := RDCH()
   $)
   WORD%0 := LENGTH
   RESULTIS TRUE
$)

// Negative, zero or positive as A comes before B, is the same, or comes after.
LET COMPARE(A, B) = VALOF
$( FOR I = 1 TO (A%0 < B%0 -> A%0, B%0) DO
     UNLESS A%I = B%I RESULTIS A%I - B%I
   RESULTIS A%0 - B%0
$)

// Finds the node of WORD in the tree whose root is in the cell at PLACE, adding one if need be.
LET LOOKUP(PLACE, WORD) = VALOF
$( UNTIL !PLACE = 0 DO
   $( LET NODE = !PLACE
      LET ORDER = COMPARE(WORD, NODE + W.TEXT)
      IF ORDER = 0 RESULTIS NODE
      PLACE := NODE + (ORDER < 0 -> W.LEFT, W.RIGHT)
   $)
   !PLACE := NEWVEC(W.TEXT + WORD%0 / BYTESPERWORD)
   FOR I = 0 TO WORD%0 DO (!PLACE + W.TEXT)%I := WORD%I
   RESULTIS !PLACE
$)

LET NOTELINE(NODE) BE
$( LET LAST, ENTRY = NODE!W.LAST, 0
   IF LAST ~= 0 & LAST!L.NUMBER = LINE RETURN
   ENTRY := NEWVEC(L.NUMBER)
   ENTRY!L.NUMBER := LINE
   TEST LAST = 0 THEN NODE!W.FIRST := ENTRY
   ELSE LAST!L.NEXT := ENTRY
   NODE!W.LAST := ENTRY
$)

LET WRITETREE(NODE) BE UNTIL NODE = 0 DO
$( LET WORD, ENTRY = NODE + W.TEXT, NODE!W.FIRST
   WRITETREE(NODE!W.LEFT)
   WRITES(WORD)
   FOR I = WORD%0 + 1 TO COLUMN DO WRCH('*S')
   UNTIL ENTRY = 0 DO
   $( WRITEF(" %N", ENTRY!L.NUMBER)
      ENTRY := ENTRY!L.NEXT
   $)
   NEWLINE()
   NODE := NODE!W.RIGHT
$)

LET START() BE
$( LET ROOT = 0
   LET WORD = VEC LONGEST / BYTESPERWORD
   CH := RDCH()
   WHILE READWORD(WORD) DO NOTELINE(LOOKUP(@ROOT, WORD))
   WRITETREE(ROOT)
$)
