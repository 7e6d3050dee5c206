// Graphics on the host, for sys(Sys_sdl, ...). SDL 2 is opened when it is first wanted, so building
// a program needs nothing of it. Without SDL, any function but the first four is a fault.
//
// A handle is a number from 1 to BCPL_SDL_MOST_HANDLES, or 0 for a failure. Using one that is not
// in use is a fault. Events, keys and flags have SDL 1.2's numbers, which programs know.

#ifndef BCPL_SDL_H
#define BCPL_SDL_H

#include "runtime.h"

#define BCPL_SDL_MOST_HANDLES 4096

// Gives 1 if SDL is there. The first failure says on standard error what to install.
word bcpl_sdl_load(void);
// Gives 0, or -1 if there is no SDL or no display.
word bcpl_sdl_start(void);
// Closes the window, and frees every handle.
void bcpl_sdl_stop(void);
// Copies at most `size` bytes of the reason for the latest failure, and gives how many.
word bcpl_sdl_error(char *buffer, word size);

// Milliseconds since the start.
word bcpl_sdl_ticks(void);
void bcpl_sdl_pause(word milliseconds);
// One of the further results that the latest function left, where its comment says so.
word bcpl_sdl_result(word index);

// ---- The window ----

// Opens the one window, or changes it, and gives the surface to draw on.
word bcpl_sdl_open_window(word width, word height, word flags);
void bcpl_sdl_set_title(const char *title);
// Gives whether the cursor was shown before.
word bcpl_sdl_show_cursor(word shown);
// Shows what has been drawn, if this is the window's surface. Gives 0, or -1.
word bcpl_sdl_present(word surface);

// ---- Surfaces, whose pixels are 0xRRGGBB. The origin is at the top left. ----

word bcpl_sdl_new_surface(word width, word height);
// Reads a BMP file.
word bcpl_sdl_read_picture(const char *path);
// Does nothing for 0, or for the window's surface.
void bcpl_sdl_free_surface(word surface);
// Leaves the width and the height as results.
void bcpl_sdl_measure(word surface);
void bcpl_sdl_fill(word surface, word x, word y, word width, word height, word colour);
// Copies all of one surface to a place in another. Gives 0, or -1.
word bcpl_sdl_copy(word source, word target, word x, word y);
// Makes copying leave out one colour, or none for -1. Gives 0, or -1.
word bcpl_sdl_set_key(word surface, word colour);

// ---- Input ----

// Leaves the next event's type and details as results, and gives their count, or 0 for no event.
word bcpl_sdl_next_event(word waits);
// Gives a bit for each button that is down, and leaves x and y as results.
word bcpl_sdl_mouse(void);

enum bcpl_sdl_control { BCPL_SDL_AXIS, BCPL_SDL_BUTTON, BCPL_SDL_BALL, BCPL_SDL_HAT };

word bcpl_sdl_count_joysticks(void);
// Copies at most `size` bytes of the name, and gives how many.
word bcpl_sdl_joystick_name(word index, char *buffer, word size);
// Turns joystick events on for 1 and off for 0, or only asks for -1. Gives the state.
word bcpl_sdl_joystick_events(word state);
word bcpl_sdl_open_joystick(word index);
// These three take the handle 0 for a joystick with no controls.
void bcpl_sdl_close_joystick(word joystick);
word bcpl_sdl_count_controls(word joystick, word control);
word bcpl_sdl_read_control(word joystick, word control, word index);

#endif
