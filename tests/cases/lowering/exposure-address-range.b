// spec: a FOR loop from one global's address to another's exposes only those between
GET "LIBHDR"
GLOBAL $( first : 100; middle : 101; last : 102; beyond : 103 $)
LET START() BE
$( first, middle, last, beyond := 1, 2, 3, 4
   FOR p = @first TO @last DO !p := 0 // remark: `first` stays; `middle` stays; `last` stays; fills
   WRITEN(first); WRITED(middle, 2); WRITED(last, 2); WRITED(beyond, 2); NEWLINE()
$)
