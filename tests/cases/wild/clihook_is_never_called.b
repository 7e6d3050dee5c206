// warning: 4
GET "libhdr"

LET clihook() BE writes("hooked*n")

LET start() BE writes("started*n")
