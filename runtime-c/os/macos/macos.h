// What the parts of the macOS runtime share. Apple supports no way to the kernel but libSystem.

#ifndef BCPL_MACOS_H
#define BCPL_MACOS_H

#include "libsystem.h"
#include "os/unix/unix.h"

// One of the system's error numbers, as a negated Linux errno.
word bcpl_translate_error(int error);
// A call's own result or, if that is below zero, the reason why it failed.
word bcpl_result_of(word result);

#endif
