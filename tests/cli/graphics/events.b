// Pushes events in SDL 2's own layout, and prints what the program then receives. It also plugs in
// one of SDL's virtual joysticks. The layouts are for a little-endian machine.
GET "libhdr"
GET "operations.h"

EXTERNAL
{ push.event : "int SDL_PushEvent(pointer)"
  attach.joystick : "int SDL_JoystickAttachVirtual(int, int, int, int)"
}

// An event is fourteen units of 32 bits: its type, the time, its source, and then its details.
LET push(type, a, b, c, d) BE
{ LET event = VEC 56 / bytesperword
  LET units = VEC 6
  setvec(units, 7, type, 0, 0, a, b, c, d)
  clear_words(event, 56 / bytesperword)
  FOR i = 0 TO 6 DO event%%(2 * i), event%%(2 * i + 1) := units!i, units!i >> 16
  push.event(event)
}

LET show.events() BE
{ LET event = VEC 4
  clear_words(event, 5)
  UNLESS sys(Sys_sdl, sdl_pollevent, event) RETURN
  writef("%n: %n %n %n*n", event!0, event!1, event!2, event!3)
} REPEAT

LET start() BE
{ LET stick = VEC 1
  sys(Sys_sdl, sdl_init)
  push(#x300, 1, 4, 'a', 0)                   // a
  push(#x300, #x101, 4, 'a', 0)               // repeated, which is dropped
  push(#x300, 1, 4, 'a', 1)                   // with shift
  push(#x301, 0, 4, 'a', 1)                   // released
  push(#x300, 1, 6, 'c', #x40)                // with control
  push(#x300, 1, 46, '=', 1)                  // with shift, followed by the text that it types
  push(#x303, '+', 0, 0, 0)
  push(#x300, 1, 82, #x40000052, 0)           // the up arrow
  push(#x300, 1, 80, #x40000050, 0)           // the left arrow
  push(#x400, 0, 1, 30, 40)                   // the mouse moves
  push(#x401, 0, #x101, 31, 41)               // and is pressed
  push(#x600, 2, -300, 0, 0)                  // a joystick's axis
  push(#x200, 12, 0, 0, 0)                    // the window gains the keyboard
  push(#x100, 0, 0, 0, 0)                     // and is closed
  show.events()

  { LET index = sys(Sys_sdl, sdl_numjoysticks)
    attach.joystick(0, 3, 2, 1)
    sys(Sys_sdl, sdl_joystickopen, index, stick)
    writef("%n more joystick, with %n axes*n", sys(Sys_sdl, sdl_numjoysticks) - index,
           sys(Sys_sdl, sdl_joysticknumaxes, stick))
  }
  sys(Sys_sdl, sdl_quit)
}
