// These routines are never called by name, but their values are called.
GLOBAL $( START: 1; WRITES: 73; NEWLINE: 68 $)

LET SHOW(WRITER, TEXT) BE WRITER(TEXT)

LET START() BE
$( LET END.LINE = NEWLINE
   SHOW(WRITES, "one"); END.LINE()
   SHOW(WRITES, "two"); END.LINE()
$)
