// Keeps a product alive while an AVR reaches the far end of a frame of more than 63 bytes. The
// program was reduced from a generated one, and most of it is there only to fill the frame.
GET "libhdr"

STATIC { total = 0; zero = 0 }
GLOBAL { ignore: 241 }

LET add(n) BE total := total + n
AND ignore(a, b, c, d, e, f, g, h, i) = 0
AND start() BE
{ LET filler = VEC 10
  // The optimiser cannot tell that this takes 111 steps.
  { LET n = 27
    WHILE n ~= 1 DO { n := (n & 1) = 0 -> n >> 1, n * 3 + 1; zero := zero + 1 }
    zero := zero - 111
  }
  FOR i = 0 TO 10 DO filler!i := 1
  { LET a, b, divisor, c, d = 1, -3, 82, 1, 1
    (filler + 5)!0 *:= 1
    // This division by a constant is where the product comes from.
    { LET remainder, e, f, g = (zero + -1) REM divisor, 1, 1, 1
      { LET v = VEC 11
        LET w = VEC 11
        LET hash = 0
        FOR i = 0 TO 11 DO v!i := 1
        FOR i = 0 TO 11 DO w!i := 1
        { LET i = zero + 1
          WHILE i <= 0 DO
          { v!i := 1
            IF w!(i + 1) DO IF w%0 DO hash := i
            i := i + 1
          }
        }
        add(hash)
        FOR i = 0 TO 11 DO hash := hash * 5 + v!i + w!i
        add(hash)
      }
      add(remainder)
    }
    { LET v = VEC 11
      LET w = VEC 11
      FOR i = 0 TO 11 DO v!i := 1
      FOR i = 0 TO 11 DO w!i := 1
      { LET i = zero
        { IF w!i BREAK
          1!1 := v
          i := i + 1
        } REPEAT
      }
    }
    writef("%x4ab%i7 *n", 1, 1)
    ignore(1, 1, 1, 1, 1, 1, ((divisor & 1) - 2)!(@divisor), 49, 1)
    divisor -:= 1
  }
  writen(total)
}
