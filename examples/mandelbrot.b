// Draws the Mandelbrot set. Arithmetic on names that are tagged FLT is floating-point.
//
//     bcpl run examples/mandelbrot.b

GET "libhdr"

MANIFEST { columns = 72; rows = 25; patience = 16 }

// How many steps it takes the point to escape, up to `patience`.
LET steps(FLT x0, FLT y0) = VALOF
{ LET FLT x, FLT y = x0, y0
  FOR count = 0 TO patience - 1 DO
  { LET FLT xx, FLT yy = x * x, y * y
    IF xx + yy > 4.0 RESULTIS count
    y := 2.0 * x * y + y0
    x := xx - yy + x0
  }
  RESULTIS patience
}

LET shade(count) = MATCH (count)
  : patience => '#'
  : 0..2     => '.'
  : 3..5     => ':'
  : ?        => '+'
  .

LET start() = VALOF
{ FOR row = 0 TO rows - 1 DO
  { LET FLT y = FLOAT (row - rows / 2) * 0.09375
    FOR column = 0 TO columns - 1 DO wrch(shade(steps(FLOAT column * 0.0390625 - 2.125, y)))
    newline()
  }
  RESULTIS 0
}
