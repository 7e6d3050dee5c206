// args: 'a "b" *;c' ''
// RDARGS keeps the shell's words whole, prompts for /P, and leaves standard input clean.
GET "libhdr"

LET start() = VALOF
{ LET argv = VEC 30
  wrch(rdch()); newline()
  rdargs("ONE,TWO,COUNT/N/P,SURE/S/P", argv, 30)
  writef("*n[%s] [%s] %n %n*n", argv!0, argv!1, !(argv!2), argv!3)
  writef("%n*n", readn())
  RESULTIS 0
}
