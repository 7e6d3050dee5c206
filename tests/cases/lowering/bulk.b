// spec: loops that copy, fill, compare or search give the same results when done in bulk
// cells: 32 64
// needs: hosted
GET "libhdr"
MANIFEST { size = 200 }
STATIC { a; b; sum = 0 }

LET mix(x) BE sum := (sum * 31 + (x & #xFFFF)) & #xFFFFF
LET at(v, i) = v%i

LET up(to, t, from, f, n) BE FOR i = 0 TO n - 1 DO to%(t + i) := from%(f + i) // remark: copies
LET down(to, t, from, f, n) BE FOR i = n - 1 TO 0 BY -1 DO to%(t + i) := from%(f + i) // remark: copies
LET cells.up(to, t, from, f, n) BE
{ LET p, q = to + t, from + f
  UNTIL p = to + t + n DO { !p := !q; p, q := p + 1, q + 1 } // remark: copies
}
LET cells.down(to, t, from, f, n) BE
  WHILE n > 0 DO { n := n - 1; to!(t + n) := from!(f + n) } // remark: copies
LET fill(to, t, from, f, n) BE FOR i = t TO t + n - 1 DO putbyte(to, i, f + 256) // remark: fills
LET fill.cells(to, t, from, f, n) BE FOR i = t + n TO t BY -1 DO to!i := from!f // remark: fills
// The offset lies in the string that is being written, and is sometimes overwritten.
LET append(to, t, from, f, n) BE FOR i = t TO t + n DO to%((to%9 & 7) + i) := from%i // remark: copies
LET to.marker(to, t, from, f, n) BE
{ { to%t := from%f // remark: copies
    IF to%t = 99 BREAK
    t, f, n := t + 1, f + 1, n - 1
  } REPEATWHILE n > 0
  mix(t)
}
LET compare(to, t, from, f, n) BE
{ LET i = 0
  WHILE i < n & at(to, t + i) ~= 99 & to%(t + i) = from%(f + i) DO i := i + 1 // remark: compares
  mix(i)
}
LET find.back(to, t, from, f, n) BE
  FOR i = t + n TO t BY -1 IF to%i = 99 + (f & 1) * 256 DO { mix(i); RETURN } // remark: compares
LET skip(to, t, from, f, n) BE
{ LET ch = -1
  FOR i = t TO t + n DO
  { ch := to%i // remark: compares
    UNLESS 1 <= ch <= 50 | ch = 200 BREAK
  }
  mix(ch)
}
LET find.cell(to, t, from, f, n) BE
{ LET i = t
  UNTIL i > t + n | to!i = 99 DO i := i + 1 // remark: compares
  mix(i)
}

LET trial(routine, of.cells, t, from, f, n) BE
{ LET marker = (n * 5 + t) MOD 170
  FOR i = 0 TO size DO
  { LET x = i = marker -> 99, of.cells | i < 3 -> i + 100, i = 90 -> 200, (i >> 6) + 1
    TEST of.cells THEN a!i, b!i := x, x + 1 ELSE a%i, b%i := x + (n & 2) * (i & 3), x
  }
  routine(a, t, from, f, n)
  FOR i = 0 TO size DO mix(of.cells -> a!i, a%i)
}

LET try(name, routine, of.cells) BE
{ sum := 0
  FOR n = 0 TO 150 IF n < 36 | (n & 7) = 0 | 62 < n < 68 FOR t = 0 TO 18 BY 9 DO
    FOR f = 8 TO 10 DO { trial(routine, of.cells, t, a, f, n); trial(routine, of.cells, t, b, f, n) }
  writef("%s %n*n", name, sum) // remark: expanded
}

LET start() BE
{ a, b := getvec(size), getvec(size)
  try("up", up, FALSE); try("down", down, FALSE)
  try("cells up", cells.up, TRUE); try("cells down", cells.down, TRUE)
  try("fill", fill, FALSE); try("fill cells", fill.cells, TRUE)
  try("append", append, FALSE); try("to marker", to.marker, FALSE)
  try("compare", compare, FALSE); try("find back", find.back, FALSE)
  try("skip", skip, FALSE); try("find cell", find.cell, TRUE)
}
