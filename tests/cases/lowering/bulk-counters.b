// spec: a loop whose counter is in the store gives the same results in bulk, whatever that overlaps
// cells: 64
// needs: host
GET "libhdr"
MANIFEST { size = 80 }
GLOBAL { position: ug; limit }
STATIC { store; sum = 0 }

LET mix(x) BE sum := (sum * 31 + (x & #xFFFF)) & #xFFFFF

// The length may wrap, and the source may include it.
LET append(to, from, n) BE
  FOR i = 0 TO n DO { to%0 := to%0 + 1; to%(to%0) := from%i }                  // remark: copies
LET pop(to, from, n) BE FOR i = 0 TO n DO { to%(to%9) := 7; to%9 := to%9 - 1 } // remark: fills
// The two tallies are sometimes the same cell, and sometimes among the cells that are copied.
LET tally(to, from, n) BE FOR i = 0 TO n / 8 DO
{ to!(i + 1) := from!i // remark: copies
  to!5, from!5 := to!5 + 3, from!5 - 1
}
LET scan(to, from, n) BE
{ to!1, to!2 := 0, n
  WHILE to!1 < to!2 & from%(to!1) ~= 99 DO to!1 := to!1 + 1 // remark: compares
}
// The limit is sometimes the counter itself.
LET chase(to, from, n) BE
{ from!1, to!1 := n, 0
  WHILE to!1 < from!1 & store%(to!1 + 400) ~= 99 DO to!1 := to!1 + 1 // remark: compares
}
LET put(to, ch) BE
{ IF position >= limit DO { writes(""); mix(position); position := 0 }
  to%position := ch
  position := position + 1
}
LET buffer(to, from, n) BE
{ position, limit, store!(size + 50) := 3, 40, @position // remark: `limit`; `position`
  FOR i = 1 TO n DO put(to, from%i)                      // remark: copies
  mix(position)
}

LET try(name, routine) BE
{ sum := 0
  FOR n = 0 TO 90 BY 5 FOR distance = -2 TO 12 IF distance < 3 | distance = 12 DO
  { FOR i = 0 TO 319 DO store%i := i = 70 + n -> 99, i * 37 + n & 255
    FOR i = 400 TO 499 DO store%i := i = 460 -> 99, 1
    routine(store + 2, store + 2 + distance, n)
    FOR i = 0 TO 319 DO mix(store%i)
  }
  writef("%s %n*n", name, sum) // remark: expanded
}

LET start() BE
{ store := getvec(size + 50)
  try("append", append); try("pop", pop); try("tally", tally)
  try("scan", scan); try("chase", chase); try("buffer", buffer)
}
