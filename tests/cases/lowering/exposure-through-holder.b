// spec: an address kept in an exposed cell can be read unseen, so it may reach anything
GET "LIBHDR"
LET START() BE
$( LET a, b = 1, 2
   LET p = GETVEC(0)
   WRCH('8' + a - 1)
   $( LET holder = @a // remark: `a` stays; `b` stays; `p` stays
      !p := @holder   // remark: `holder` stays
      p!0!0!1 := '*N'
   $)
   WRCH(b)
$)
