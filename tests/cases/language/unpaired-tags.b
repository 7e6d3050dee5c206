// warning: 10
// Modern skipping steps over strings and comments, and ends with the section.
GET "libhdr"
GLOBAL { other : ug }
LET start() BE
{ $<off writes("$>off") // $>off
  $>off
  other()
}
$<off
LET other() BE writes("skipped*n")
.
GET "libhdr"
GLOBAL { other : ug }
LET other() BE writes("second section*n")
