GET "libhdr"
LET start() BE
{ writes(“hello”)
  writes("hello”)
  wrch(‘a’)
  writen(1 + 2)
  größe := 1
}
