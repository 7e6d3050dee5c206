// What the parts of the macOS runtime share. Apple supports no way to the kernel but libSystem.

#ifndef BCPL_MACOS_H
#define BCPL_MACOS_H

#include "libsystem.h"
#include "os/unix/unix.h"

// One of the system's error numbers, as a negated Linux errno.
word bcpl_translate_error(int error);

// Makes a time since 1970 the one that bcpl_clock_milliseconds reports, and gives its day.
word bcpl_take_reading(struct timespec time);

// Handles the signals of faults, of closed pipes and of requests to end. An access to the `bytes`
// at `main_guard` is an overflow of the main stack.
void bcpl_catch_signals(const char *main_guard, size_t bytes);
// Flushes the streams, then dies of the signal. If the flush meets a closed pipe, that inner call
// just returns.
void bcpl_flush_and_die(int number);

#endif
