// Draws a spirograph in a window, and waits for a key. It needs SDL 2, the package libsdl2-2.0-0.
//
//   bcpl run examples/graphics/spirograph.b
//   bcpl run examples/graphics/spirograph.b -- nowait     (ends when the drawing is done)

GET "libhdr"

MANIFEST
{ // The operations of sys(Sys_sdl, ...) that are used here, and two kinds of event
  sdl_init = 1; sdl_setvideomode = 2; sdl_quit = 3; sdl_geterror = 8; sdl_delay = 16
  sdl_flip = 17; sdl_pollevent = 20; sdl_wm_setcaption = 24; sdl_maprgb = 26; sdl_drawline = 27
  sdl_fillsurf = 40
  key.pressed = 2; window.closed = 12

  size = 600
  // A wheel rolls inside a ring, and carries a pen. These are their distances from their centres.
  ring = 270; wheel = 102; pen = 110
  // The pen is back at its start after this many turns: wheel / gcd(ring, wheel).
  turns = 17
  steps.per.turn = 240
  steps = turns * steps.per.turn
  FLT full.circle = 6.2831853
}

// SDL gives each surface a pair of cells.
STATIC { screen; screen.rest }

LET sine(FLT angle) = sys(Sys_flt, fl_sin, angle)

LET cosine(FLT angle) = sys(Sys_flt, fl_cos, angle)

// Puts the pen's x and y, after so many steps, in point!0 and point!1.
LET place.pen(step, point) BE
{ LET FLT around = full.circle * FLOAT step / FLOAT steps.per.turn
  LET FLT spun = around * FLOAT (ring - wheel) / FLOAT wheel
  LET FLT arm, FLT reach = FLOAT (ring - wheel), FLOAT pen
  point!0 := size / 2 + FIX (arm * cosine(around) + reach * cosine(spun))
  point!1 := size / 2 + FIX (arm * sine(around) - reach * sine(spun))
}

// The colour goes once round the rainbow in the course of the drawing.
LET colour.at(step) = VALOF
{ LET brightness(step) = VALOF
  { LET FLT phase = full.circle * FLOAT step / FLOAT steps
    RESULTIS 160 + FIX (95.0 * cosine(phase))
  }
  RESULTIS sys(Sys_sdl, sdl_maprgb, 0,
               brightness(step), brightness(step + steps / 3), brightness(step - steps / 3))
}

LET is.told.to.stop() = VALOF
{ LET event = VEC 4
  WHILE sys(Sys_sdl, sdl_pollevent, event) DO
    IF event!0 = key.pressed | event!0 = window.closed RESULTIS TRUE
  RESULTIS FALSE
}

// Shows the curve a turn at a time, and gives the number of turns that it drew.
LET draw() = VALOF
{ LET from = VEC 1
  LET to = VEC 1
  sys(Sys_sdl, sdl_fillsurf, @screen, sys(Sys_sdl, sdl_maprgb, 0, 16, 16, 32))
  FOR turn = 0 TO turns - 1 DO
  { FOR step = turn * steps.per.turn TO (turn + 1) * steps.per.turn - 1 DO
    { place.pen(step, from)
      place.pen(step + 1, to)
      sys(Sys_sdl, sdl_drawline, @screen, from!0, from!1, to!0, to!1, colour.at(step))
    }
    sys(Sys_sdl, sdl_flip, @screen)
    sys(Sys_sdl, sdl_delay, 40)
    IF is.told.to.stop() RESULTIS turn + 1
  }
  RESULTIS turns
}

LET open.window() = VALOF
{ IF sys(Sys_sdl, sdl_init) < 0 RESULTIS FALSE
  sys(Sys_sdl, sdl_wm_setcaption, "Spirograph")
  RESULTIS sys(Sys_sdl, sdl_setvideomode, size, size, 32, 0, @screen)
}

LET start() = VALOF
{ LET arguments = VEC 20
  LET reason = VEC maxstrlength / bytesperword
  LET drawn = 0
  UNLESS rdargs("nowait/S", arguments, 20) DO
  { errwritef("usage: spirograph [nowait]*n")
    RESULTIS 2
  }
  UNLESS open.window() DO
  { errwritef("cannot open a window: %s*n", sys(Sys_sdl, sdl_geterror, reason))
    RESULTIS 1
  }
  drawn := draw()
  writef("drew %n turns*n", drawn)
  IF drawn = turns UNTIL arguments!0 | is.told.to.stop() DO sys(Sys_sdl, sdl_delay, 20)
  sys(Sys_sdl, sdl_quit)
  RESULTIS 0
}
