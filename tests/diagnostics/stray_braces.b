GET "libhdr"

LET count(v) = VALOF { RESULTIS v[1] }

LET start() = VALOF
$( writes("> *E")
   RESULTIS count(TABLE 1, 2)
$)
