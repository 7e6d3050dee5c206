// spec: standard 10.1, A12
// needs: commands
// args: first 'two words'
// A command gets its words as they are, and its output follows the program's.
GET "libhdr"

LET start(line) = VALOF
{ LET text = VEC 255 / bytesperword
  LET words = VEC 2
  writef("[%s] %n*n", line, opsys(os.argcount))
  writef("[%s] %n*n", opsys(os.argument, 2, text), opsys(os.argument, 3, text))
  writef("%n ", opsys(os.environment, "PATH", text) = text)
  writef("%n*n", opsys(os.environment, "NO=NE", text))
  setvec(words, 3, "echo", "$HOME;", "**")
  writes("before ")
  writef("%n*n", opsys(os.run, words, 3))
  writef("%n*n", sys(Sys_shellcom, "exit 3"))
  RESULTIS 0
}
