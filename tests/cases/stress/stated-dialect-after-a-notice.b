// spec: docs/language.md: a statement of the dialect may be any comment that begins a line
// cells: 32 64
/* A notice
   comes first. */
GET "libhdr"
/* bcpl:dialect classic*/

LET start() BE { writen(FIX 2.75); newline() }
