// A skipped variable is 0 even if an address reaches it, and even if its block has run before.
GET "libhdr"
GLOBAL { kept: ug }

LET start() BE FOR n = 1 TO 2 SWITCHON n INTO
{ CASE 1:
  { LET exposed, plain = 7, 8
    kept := @exposed
  CASE 2:
    writef("%n %n*n", exposed, plain)
  }
}
