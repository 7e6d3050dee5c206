// spec: a format that the program could change is not expanded
GET "LIBHDR"
LET START() BE
$( LET format = "%N %I1*N"
   format%5 := 'X'
   WRITEF(format, 12, 12)
$)
