// needs: files
// cells: 32 64
// The operations of sys on files and on standard input, and the search along a path.
GET "libhdr"

LET start() = VALOF
{ LET handle, ch = 0, 0
  LET buffer = VEC 3
  LET stamp = VEC 1
  sys(Sys_openwrite, "raw", @handle); sys(Sys_write, @handle, "abc", 4); sys(Sys_close, @handle)
  sys(Sys_openread, "raw", 0, @handle)
  writef("%n ", sys(Sys_filesize, @handle))
  writef("%n %s ", sys(Sys_read, @handle, buffer, 9), buffer)
  writef("%n %n*n", sys(Sys_seek, @handle, 2), sys(Sys_tell, @handle))
  writef("%n ", sys(Sys_filemodtime, "raw", stamp)); writef("%n ", stamp!0 > 3650)
  writef("%n*n", sys(Sys_filemodtime, "absent", stamp))
  writef("%n %n*n", pathfindinput("raw", 0) ~= 0, pathfindinput("absent", rootnode!rtn_hdrsvar))
  { ch := sys(Sys_pollsardch)
    IF ch >= 0 DO wrch(ch)
  } REPEATUNTIL ch = endstreamch
  RESULTIS 0
}
