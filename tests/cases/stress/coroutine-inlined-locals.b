// spec: docs/targets.md: a recursion that fits a coroutine at -O0 fits it when optimised
// cells: 64
// needs: host
GET "libhdr"

STATIC { returns; total }

// It has more variables than the processor has registers. With no input, readn gives 0.
LET leaf() = VALOF
{ LET a0, a1, a2, a3 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  LET a4, a5, a6, a7 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  LET a8, a9, a10, a11 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  LET a12, a13, a14, a15 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  LET a16, a17, a18, a19 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  LET a20, a21, a22, a23 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  LET a24, a25, a26, a27 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  LET a28, a29, a30, a31 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  LET a32, a33, a34, a35 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  LET a36, a37, a38, a39 = readn() + 1, readn() + 1, readn() + 1, readn() + 1
  FOR i = 1 TO readn() + 3 DO
  { a0 := a0 * 3 + a1; a1 := a1 * 3 + a2; a2 := a2 * 3 + a3; a3 := a3 * 3 + a4
    a4 := a4 * 3 + a5; a5 := a5 * 3 + a6; a6 := a6 * 3 + a7; a7 := a7 * 3 + a8
    a8 := a8 * 3 + a9; a9 := a9 * 3 + a10; a10 := a10 * 3 + a11; a11 := a11 * 3 + a12
    a12 := a12 * 3 + a13; a13 := a13 * 3 + a14; a14 := a14 * 3 + a15; a15 := a15 * 3 + a16
    a16 := a16 * 3 + a17; a17 := a17 * 3 + a18; a18 := a18 * 3 + a19; a19 := a19 * 3 + a20
    a20 := a20 * 3 + a21; a21 := a21 * 3 + a22; a22 := a22 * 3 + a23; a23 := a23 * 3 + a24
    a24 := a24 * 3 + a25; a25 := a25 * 3 + a26; a26 := a26 * 3 + a27; a27 := a27 * 3 + a28
    a28 := a28 * 3 + a29; a29 := a29 * 3 + a30; a30 := a30 * 3 + a31; a31 := a31 * 3 + a32
    a32 := a32 * 3 + a33; a33 := a33 * 3 + a34; a34 := a34 * 3 + a35; a35 := a35 * 3 + a36
    a36 := a36 * 3 + a37; a37 := a37 * 3 + a38; a38 := a38 * 3 + a39; a39 := a39 * 3 + a0
  }
  RESULTIS a0 + a1 + a2 + a3 + a4 + a5 + a6 + a7 + a8 + a9 +
           a10 + a11 + a12 + a13 + a14 + a15 + a16 + a17 + a18 + a19 +
           a20 + a21 + a22 + a23 + a24 + a25 + a26 + a27 + a28 + a29 +
           a30 + a31 + a32 + a33 + a34 + a35 + a36 + a37 + a38 + a39
}

LET descend(n) BE TEST n = 0
  THEN total := leaf()
  ELSE { descend(n - 1); returns := returns + 1 }

LET start() BE
{ callco(createco(descend, 300), 3000)
  writef("%n %n*n", returns, total)
}
