// Linux's system calls, made directly, so that the same code serves with and without a C library.
// A failed call gives a negated errno.

#ifndef BCPL_KERNEL_H
#define BCPL_KERNEL_H

#include "runtime.h"

#if defined(__x86_64__)
#define NUMBER(x86_64, i386, arm, s390x, generic) x86_64
#elif defined(__i386__)
#define NUMBER(x86_64, i386, arm, s390x, generic) i386
#elif defined(__arm__)
#define NUMBER(x86_64, i386, arm, s390x, generic) arm
#elif defined(__s390x__)
#define NUMBER(x86_64, i386, arm, s390x, generic) s390x
#else
#define NUMBER(x86_64, i386, arm, s390x, generic) generic
#endif

// On 32-bit processors these are mmap2, fcntl64, _llseek, and the clock calls with 64-bit times.
enum system_call {
    SYS_BRK = NUMBER(12, 45, 45, 45, 214),
    SYS_CLOCK_GETTIME = NUMBER(228, 403, 403, 260, 113),
    SYS_CLOCK_NANOSLEEP = NUMBER(230, 407, 407, 262, 115),
    SYS_CLONE = NUMBER(56, 120, 120, 120, 220),
    SYS_CLOSE = NUMBER(3, 6, 6, 6, 57),
    SYS_EXECVE = NUMBER(59, 11, 11, 11, 221),
    SYS_EXIT_GROUP = NUMBER(231, 252, 248, 248, 94),
    SYS_FCNTL = NUMBER(72, 221, 221, 55, 25),
    SYS_FUTEX = NUMBER(202, 240, 240, 238, 98),
    SYS_GETPID = NUMBER(39, 20, 20, 20, 172),
    SYS_GETTID = NUMBER(186, 224, 224, 236, 178),
    SYS_IOCTL = NUMBER(16, 54, 54, 54, 29),
    SYS_KILL = NUMBER(62, 37, 37, 37, 129),
    SYS_LSEEK = NUMBER(8, 140, 140, 19, 62),
    SYS_MADVISE = NUMBER(28, 219, 220, 219, 233),
    SYS_MMAP = NUMBER(9, 192, 192, 90, 222),
    SYS_MPROTECT = NUMBER(10, 125, 125, 125, 226),
    SYS_MUNMAP = NUMBER(11, 91, 91, 91, 215),
    SYS_OPENAT = NUMBER(257, 295, 322, 288, 56),
    SYS_PIPE2 = NUMBER(293, 331, 359, 325, 59),
    SYS_PPOLL = NUMBER(271, 309, 336, 302, 73),
    SYS_PRLIMIT64 = NUMBER(302, 340, 369, 334, 261),
    SYS_READ = NUMBER(0, 3, 3, 3, 63),
    SYS_RENAMEAT2 = NUMBER(316, 353, 382, 347, 276),
    SYS_RT_SIGACTION = NUMBER(13, 174, 174, 174, 134),
    SYS_SETITIMER = NUMBER(38, 104, 104, 104, 103),
    SYS_SIGALTSTACK = NUMBER(131, 186, 186, 186, 132),
    SYS_STATX = NUMBER(332, 383, 397, 379, 291),
    SYS_SYSINFO = NUMBER(99, 116, 116, 116, 179),
    SYS_UNLINKAT = NUMBER(263, 301, 328, 294, 35),
    SYS_WAIT4 = NUMBER(61, 114, 114, 114, 260),
    SYS_WRITE = NUMBER(1, 4, 4, 4, 64),
};

enum { O_CLOEXEC = 02000000, O_LARGEFILE = NUMBER(0, 0100000, 0400000, 0, 0) };

// The sixth argument is always 0.
word bcpl_system_call(enum system_call number, word a, word b, word c, word d, word e);

#define PADDED_CALL(number, a, b, c, d, e, ...)                                                    \
    bcpl_system_call(number, (word)(a), (word)(b), (word)(c), (word)(d), (word)(e))
// kernel(SYS_NAME, arguments...)
#define kernel(...) PADDED_CALL(__VA_ARGS__, 0, 0, 0, 0, 0, 0)

#endif
