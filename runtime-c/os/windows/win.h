// What the parts of the Windows runtime share. Programs see UTF-8 and Linux's error numbers, and
// Windows sees UTF-16.

#ifndef BCPL_WIN_H
#define BCPL_WIN_H

#include "kernel32.h"
#include "os/any/hosted.h"

// The most UTF-16 units in a name, and in a command line or a variable's value, with terminators.
enum { LONGEST_NAME = 1024, LONGEST_LINE = 32768 };

// The reason for the last failure, as a negated Linux errno.
word bcpl_last_error(void);

// ---- Text ----

// Converts a C string, with its terminator. Gives 0, or a negated Linux errno.
word bcpl_widen(const char *text, WCHAR *wide, int room);
// Converts `length` units, and copies the result as bcpl_argument does.
word bcpl_copy_wide(const WCHAR *wide, int length, char *buffer, word size);

// ---- The console ----

bool bcpl_is_console(HANDLE file);
// These give a count of bytes, or a negated Linux errno.
word bcpl_console_read(HANDLE console, char *bytes, word length);
word bcpl_console_write(HANDLE console, const char *bytes, word length);
// Whether a whole line has been typed.
bool bcpl_console_has_line(HANDLE console);

// ---- Memory and faults ----

// Keeps the lowest addresses for the store, before the stacks can take them.
void bcpl_hold_low_memory(void);
// Gives memory to any of these bytes that lie in the store. A system call that meets a page without
// memory fails, where the program would have raised an exception and been given some.
void bcpl_commit(const void *start, size_t bytes);

// Reports the processor's faults from now on. The thread must be a fiber.
void bcpl_catch_faults(void);
// Keeps room at the foot of the running stack, for Windows to announce its overflow.
void bcpl_guard_this_stack(void);
void bcpl_catch_termination(void);

// ---- The rest ----

struct time bcpl_since_1970(FILETIME time);
// Runs the constructors of any C objects.
void bcpl_run_constructors(void);

#endif
