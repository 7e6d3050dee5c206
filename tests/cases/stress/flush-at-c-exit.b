// spec: docs/library.md: output is flushed when the program ends, even through C
// needs: libc
// cells: 32 64
// exit: 3
GET "libhdr"

EXTERNAL { quit : "void exit(int)" }

LET start() BE
{ writes("results*n")
  quit(3)
}
