// needs: host
// The input is a file that version 1 wrote, which every later version must read.
GET "libhdr"

LET start() = VALOF
{ LET ch = 0
  selectinput(findinput("RECORDS:/dev/stdin"))
  { ch := rdbin()
    IF ch = endstreamch BREAK
    TEST ch = endrecordch THEN writes("end*n") ELSE writef("%x2 ", ch)
  } REPEAT
  RESULTIS 0
}
