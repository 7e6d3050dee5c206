// A value that cannot be a stream is kept, and leaves the selection alone.
GET "libhdr"

LET five() = 5

LET start() BE
{ cis, cos := five(), five()
  writef("%n %n*n", cis, cos)
}
