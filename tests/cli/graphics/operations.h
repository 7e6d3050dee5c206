// The numbers of the operations that these tests use.
MANIFEST
{ sdl_avail = 0; sdl_init; sdl_setvideomode; sdl_quit
  sdl_getsurfaceinfo = 6; sdl_getfmtinfo; sdl_geterror
  sdl_loadbmp = 10; sdl_blitsurface
  sdl_freesurface = 13
  sdl_flip = 17
  sdl_pollevent = 20
  sdl_maprgb = 26; sdl_drawline
  sdl_drawrect = 31
  sdl_drawfillcircle = 37
  sdl_fillrect = 39; sdl_fillsurf; sdl_numjoysticks; sdl_joystickopen
  sdl_joysticknumaxes = 45
  sdl_mksurface = 53; sdl_setcolourkey
  sdl_joystickgetaxis = 56
}
