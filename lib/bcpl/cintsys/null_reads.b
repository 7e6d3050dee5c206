// What the compiler calls in place of each read, under --allow-null-reads. See
// src/frontend/bcpl/program/null_reads.rs.

//bcpl:checked

// A board may have its data very near address 0.
MANIFEST { low.cells = hosted -> 1024, 16 }

LET read.low.cell(base, offset) = 0 <= base + offset < low.cells -> 0, base!offset

LET read.low.byte(base, index) =
  0 <= base < low.cells & 0 <= index < (low.cells - base) * bytesperword -> 0, base%index
