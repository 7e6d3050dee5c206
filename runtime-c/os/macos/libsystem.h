// The part of libSystem that the runtime uses, under Apple's own names, so that building the
// compiler needs no SDK. With BCPL_SYSTEM_HEADERS the real headers take its place, and
// ci/check-macos requires both to give the same code.

#ifndef BCPL_LIBSYSTEM_H
#define BCPL_LIBSYSTEM_H

#ifdef BCPL_SYSTEM_HEADERS
#include <crt_externs.h>
#include <errno.h>
#include <fcntl.h>
#include <os/lock.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/sysctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#else

#include <stddef.h>
#include <stdint.h>

// On x86-64 the plain name of some functions is kept for programs older than its current form.
#ifdef __x86_64__
#define CURRENT_FORM(symbol) __asm__(symbol)
#else
#define CURRENT_FORM(symbol)
#endif

// ---- Errors ----

// Below EAGAIN the numbers are Linux's, but for EDEADLK.
enum { EDEADLK = 11, EAGAIN = 35, ENOTSUP = 45, ELOOP = 62 };
enum { ENAMETOOLONG = 63, ENOTEMPTY = 66, EDQUOT = 69, ENOSYS = 78, EOVERFLOW = 84 };

int *__error(void);
#define errno (*__error())

// ---- Time ----

typedef enum { CLOCK_REALTIME = 0, CLOCK_PROCESS_CPUTIME_ID = 12 } clockid_t;

struct timespec {
    long tv_sec, tv_nsec;
};

struct timeval {
    long tv_sec;
    int32_t tv_usec;
};

int clock_gettime(clockid_t clock, struct timespec *time);
int nanosleep(const struct timespec *wanted, struct timespec *left);

// ---- Files ----

enum { O_RDONLY = 0, O_WRONLY = 1, O_RDWR = 2, O_APPEND = 8, O_CREAT = 0x200, O_TRUNC = 0x400 };
enum { O_CLOEXEC = 0x1000000, F_DUPFD_CLOEXEC = 67, S_IFMT = 0170000, S_IFDIR = 0040000 };

struct stat {
    int32_t st_dev;
    uint16_t st_mode, st_nlink;
    uint64_t st_ino;
    uint32_t st_uid, st_gid;
    int32_t st_rdev;
    struct timespec st_atimespec, st_mtimespec, st_ctimespec, st_birthtimespec;
    int64_t st_size, st_blocks;
    int32_t st_blksize;
    uint32_t st_flags, st_gen;
    int32_t st_lspare;
    int64_t st_qspare[2];
};

typedef struct {
    int32_t fds_bits[32];
} fd_set;

int close(int handle);
int fcntl(int handle, int command, ...);
int fflush(void *stream);
int fstat(int handle, struct stat *status) CURRENT_FORM("_fstat$INODE64");
int isatty(int handle);
int64_t lseek(int handle, int64_t offset, int whence);
int open(const char *path, int flags, ...);
long read(int handle, void *buffer, size_t length);
int rename(const char *from, const char *to);
int select(int count, fd_set *readable, fd_set *writable, fd_set *failed, struct timeval *limit)
    CURRENT_FORM("_select$1050");
int stat(const char *path, struct stat *status) CURRENT_FORM("_stat$INODE64");
int unlink(const char *path);
long write(int handle, const void *buffer, size_t length);

// ---- Memory ----

enum { PROT_NONE = 0, PROT_READ = 1, PROT_WRITE = 2, MAP_PRIVATE = 2, MAP_ANON = 0x1000 };
#define MAP_FAILED ((void *)-1)

void *mmap(void *hint, size_t bytes, int protection, int flags, int handle, int64_t offset);
int mprotect(void *memory, size_t bytes, int protection);
int munmap(void *memory, size_t bytes);
int sysctlbyname(const char *name, void *value, size_t *size, void *new_value, size_t new_size);

// ---- Signals ----

enum { SA_ONSTACK = 1, SA_NODEFER = 0x10, SA_SIGINFO = 0x40 };

typedef struct {
    int si_signo, si_errno, si_code, si_pid;
    unsigned si_uid;
    int si_status;
    void *si_addr;
} siginfo_t;

struct sigaction {
    union {
        void (*sa_handler)(int number);
        void (*sa_sigaction)(int number, siginfo_t *details, void *registers);
    };
    uint32_t sa_mask;
    int sa_flags;
};

typedef struct {
    void *ss_sp;
    size_t ss_size;
    int ss_flags;
} stack_t;

unsigned alarm(unsigned seconds);
int raise(int number);
int sigaction(int number, const struct sigaction *action, struct sigaction *old);
int sigaltstack(const stack_t *stack, stack_t *old);

// ---- Processes and threads ----

typedef struct {
    uint32_t opaque;
} os_unfair_lock;

char ***_NSGetArgv(void);
char ***_NSGetEnviron(void);
_Noreturn void _exit(int status);
_Noreturn void exit(int status);
void os_unfair_lock_lock(os_unfair_lock *lock);
void os_unfair_lock_unlock(os_unfair_lock *lock);
int posix_spawnp(int *child, const char *program, const void *actions, const void *attributes,
                 char *const arguments[], char *const variables[]);
void *pthread_self(void);
int waitpid(int child, int *status, int options);

#endif
#endif
