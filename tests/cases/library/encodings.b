// cells: 32 64
// codewrch writes UTF-8 of each length, or GB2312 on a stream that has chosen it.
GET "libhdr"

LET show.byte(ch) BE sawritef("%x2", ch)

LET start() = VALOF
{ LET codes = TABLE #x7F, #x80, #x7FF, #x800, #xFFFF, #x1F600, #x7FFFFFFF, GB2312, 4566, UTF8, 4566
  wrch := show.byte
  FOR i = 0 TO 10 DO
  { codewrch(codes!i)
    IF codes!i >= 0 DO sawrch('*n')
  }
  RESULTIS 0
}
