// spec: MULDIV is exact on both sides of the limit of the processor's own long division
// cells: 64
GET "libhdr"

LET start() BE
{ LET values = TABLE 1, -1, 3, 1000000007, -4294967297, #x3FFFFFFFFFFFFFFF, maxint, minint
  FOR a = 0 TO 7 DO
  { LET sum = 0
    FOR b = 0 TO 7 FOR c = 0 TO 7 DO
    { sum := sum * 31 + muldiv(values!a, values!b, values!c)
      sum := sum * 31 + result2
    }
    // A constant divisor takes another path.
    FOR b = 0 TO 7 DO
    { sum := sum * 31 + muldiv(values!a, values!b, 1000)
      sum := sum * 31 + result2
      sum := sum * 31 + muldiv(values!a, values!b, -1)
    }
    writen(sum); newline()
  }
}
