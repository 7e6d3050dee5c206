GET "libhdr"
LET f(a, b) = VALOF
{ IF a == b DO a += 1
  IF a != b DO newline()
  IF a && b DO newline()
  IF (a || b) DO newline()
  IF a || b DO newline()
  b += 1
  a++;
  RETURN a
}
