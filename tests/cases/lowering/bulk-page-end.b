// spec: a search that ends just before an unmapped page does not fault
// cells: 64
// needs: host
GET "libhdr"
EXTERNAL { map : "mmap"; protect : "mprotect" }
MANIFEST { page = 65536; read.and.write = 3; private.anonymous = #x22 }

LET forwards(s, i) = VALOF
{ UNTIL s%i = 7 DO i := i + 1 // remark: compares
  RESULTIS i
}

LET backwards(s, i) = VALOF
{ UNTIL s%i = 7 DO i := i - 1 // remark: compares
  RESULTIS i
}

// The second string is read only if the first has not ended.
LET same(s, t, i) = VALOF
{ WHILE s%i ~= 7 & s%i = t%i DO i := i + 1 // remark: compares
  RESULTIS i
}

LET start() BE
{ LET bytes = map(0, 3 * page, 0, private.anonymous, -1, 0) + page
  LET s, sum = bytes / bytesperword, 0
  protect(bytes, page, read.and.write)
  s%0, s%(page - 1) := 7, 7
  FOR n = 0 TO 200 DO
  { sum := sum + forwards(s, page - 1 - n) + backwards(s, n)
    sum := sum + same(s, s + 1, page - 1) + same(s, s, page - 1 - n)
  }
  writen(sum); newline()
}
