// spec: docs/language.md: a file's own statement of its dialect wins
// flags: --dialect modern
// cells: 32 64
//bcpl:dialect classic
GET "libhdr"

LET start() BE { WriteN(FIX 2.75); NewLine() }
