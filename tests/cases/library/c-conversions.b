// spec: standard A15
// needs: libc
// cells: 64
GET "libhdr"

EXTERNAL { length : "strlen"; find : "word strchr(pointer, int)" }

LET start() = VALOF
{ LET text = VEC 255 / bytesperword
  LET rest = VEC 255 / bytesperword
  tocstring("key=value", text)
  writef("%n %n*n", callc(length, 1, caddress(text)), bcpladdress(caddress(text)) = text)
  writef("%s %n*n", fromcstring(find(text, '='), rest), fromcstring(find(text, '?'), rest))
  RESULTIS 0
}
