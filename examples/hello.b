GET "libhdr"

LET start() BE writes("Hello, world!*n")
