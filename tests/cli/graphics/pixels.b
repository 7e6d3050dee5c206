// Draws two frames of 16 by 8 pixels. The second reads the first back from its file.
GET "libhdr"
GET "operations.h"

LET start() BE
{ LET screen = VEC 1
  LET sprite = VEC 1
  LET info = VEC 17
  LET red, green, blue, white = 0, 0, 0, 0
  sys(Sys_sdl, sdl_init)
  sys(Sys_sdl, sdl_setvideomode, 16, 8, 32, 0, screen)
  sys(Sys_sdl, sdl_getsurfaceinfo, screen, info)
  writef("%n by %n", info!3, info!4)
  red := sys(Sys_sdl, sdl_maprgb, info + 1, 255, 0, 0)
  green := sys(Sys_sdl, sdl_maprgb, info + 1, 0, 255, 0)
  blue := sys(Sys_sdl, sdl_maprgb, info + 1, 0, 0, 255)
  white := red | green | blue
  sys(Sys_sdl, sdl_mksurface, info + 1, 3, 2, sprite)
  sys(Sys_sdl, sdl_getfmtinfo, info + 1, info)
  writef(", %n bits*n", info!2)

  sys(Sys_sdl, sdl_drawrect, screen, 0, 0, 15, 7, white)
  sys(Sys_sdl, sdl_fillrect, screen, -2, -1, 4, 3, red)
  sys(Sys_sdl, sdl_drawfillcircle, screen, 12, 3, 2, blue)
  sys(Sys_sdl, sdl_drawline, screen, 7, 6, 1, 4, green)
  sys(Sys_sdl, sdl_fillsurf, sprite, green)
  // The bits above red are no part of a colour.
  sys(Sys_sdl, sdl_fillrect, sprite, 1, 0, 1, 1, blue | #x7F000000)
  sys(Sys_sdl, sdl_setcolourkey, sprite, blue | #x01000000)
  sys(Sys_sdl, sdl_blitsurface, sprite, 0, screen, TABLE 4, 1, 0, 0)
  sys(Sys_sdl, sdl_freesurface, sprite)
  sys(Sys_sdl, sdl_flip, screen)

  IF sys(Sys_sdl, sdl_loadbmp, "absent.bmp", sprite) DO writes("found a file that is absent*n")
  sys(Sys_sdl, sdl_loadbmp, "SDL_window1-00000001.bmp", sprite)
  sys(Sys_sdl, sdl_fillsurf, screen, red)
  sys(Sys_sdl, sdl_blitsurface, sprite, 0, screen, TABLE -8, 4, 0, 0)
  sys(Sys_sdl, sdl_flip, screen)

  // The handle is no longer good, so this is a fault.
  sys(Sys_sdl, sdl_quit)
  sys(Sys_sdl, sdl_fillsurf, screen, red)
}
