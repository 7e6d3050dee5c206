// Turns signals into faults. All handlers run on a stack of their own, because the program's may be
// the thing that is full.

#include "arch/assembly.h"
#include "linux.h"

enum { SIGILL = 4, SIGBUS = 7, SIGFPE = 8, SIGSEGV = 11, SIGPIPE = 13 };
enum { SA_SIGINFO = 4, SA_RESTORER = 0x4000000, SA_ONSTACK = 0x8000000, SA_NODEFER = 0x40000000 };
// The kernel's code for an access so wild that the processor did not say where.
enum { SI_KERNEL = 0x80 };
enum { SS_DISABLE = 2, KILLED_BY_SIGNAL = 128 };

#define SIGNAL_STACK_BYTES KILOBYTES(256)
// How far past its limit an access to a C program's stack may land.
#define STACK_SLACK MEGABYTES(1)

// The layout after the flags varies between processors, but that part is zero except on x86-64.
struct signal_action {
    signal_handler *handler;
    uintptr_t flags, restorer;
    uint64_t mask;
};

struct signal_stack {
    char *memory;
    int flags;
    size_t bytes;
};

struct guard bcpl_main_guard;
bool (*bcpl_in_coroutine_guard)(uintptr_t address);

// Only x86-64 needs to be told how to return from a handler.
#ifdef __x86_64__
ASSEMBLY(bcpl_return_from_signal, "mov $15, %rax; syscall");
void bcpl_return_from_signal(void);
#endif

void bcpl_set_handler(int number, signal_handler *handler) {
    struct signal_action action = {.handler = handler,
                                   .flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
#ifdef __x86_64__
    action.flags |= SA_RESTORER;
    action.restorer = (uintptr_t)bcpl_return_from_signal;
#endif
    kernel(SYS_RT_SIGACTION, number, &action, NULL, sizeof action.mask);
}

void bcpl_set_handler_if_unclaimed(int number, signal_handler *handler) {
    struct signal_action old = {0};
    kernel(SYS_RT_SIGACTION, number, NULL, &old, sizeof old.mask);
    if (!old.handler) bcpl_set_handler(number, handler);
}

static bool is_stack_overflow(uintptr_t address) {
    if (bcpl_in_coroutine_guard && bcpl_in_coroutine_guard(address)) return true;
    return address - bcpl_main_guard.start < bcpl_main_guard.bytes;
}

// The handler of every fault's signal. It works out which fault to report.
static void on_fault(int number, struct signal_details *details) {
    if (number == SIGILL) bcpl_fault(BCPL_ILLEGAL_INSTRUCTION, NULL);
    if (number == SIGFPE) bcpl_fault(BCPL_DIVISION_BY_ZERO, NULL);
    if (details->code <= 0 || details->code == SI_KERNEL) bcpl_fault(BCPL_WILD_ADDRESS, NULL);
    if (is_stack_overflow((uintptr_t)details->address)) bcpl_fault(BCPL_STACK_OVERFLOW, NULL);
    bcpl_wild_address_fault((uintptr_t)details->address);
}

// The addresses down to which the current stack could grow. The runtime does not know where a C
// program's stack has its guard, so a fault anywhere in this range counts as an overflow.
static struct guard reach_of_this_stack(void) {
    uint64_t limit = bcpl_resource_limit(STACK_BYTES);
    uintptr_t bytes = (limit < MEGABYTES(1024) ? (uintptr_t)limit : MEGABYTES(1024)) + STACK_SLACK;
    return (struct guard){(uintptr_t)__builtin_frame_address(0) - bytes, bytes};
}

void bcpl_catch_faults(void) {
    static bool done;
    if (done) return;
    done = true;
    if (bcpl_main_guard.bytes == 0) bcpl_main_guard = reach_of_this_stack();

    struct signal_stack stack = {.flags = SS_DISABLE};
    kernel(SYS_SIGALTSTACK, NULL, &stack);
    if (stack.flags & SS_DISABLE) {
        stack = (struct signal_stack){bcpl_map(0, SIGNAL_STACK_BYTES), 0, SIGNAL_STACK_BYTES};
        if (stack.memory) kernel(SYS_SIGALTSTACK, &stack, NULL);
    }
    static const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE};
    for (size_t i = 0; i < COUNT(faults); i++) bcpl_set_handler_if_unclaimed(faults[i], on_fault);
}

void bcpl_die(int number) {
    bcpl_set_handler(number, NULL);
    kernel(SYS_KILL, kernel(SYS_GETPID), number);
    // This is reached only if the signal is blocked.
    kernel(SYS_EXIT_GROUP, KILLED_BY_SIGNAL + number);
}

void bcpl_flush_and_die(int number) {
    static bool flushing;
    if (flushing) return;
    flushing = true;
    signal_handler *ignore = (signal_handler *)1;
    bcpl_set_handler(SIGPIPE, ignore);
    bcpl_flush();
    bcpl_flush_c_streams();
    bcpl_die(number);
}

void bcpl_pipe_closed(void) {
    bcpl_flush_and_die(SIGPIPE);
}

static void on_closed_pipe(int number, struct signal_details *details) {
    (void)number, (void)details;
    bcpl_pipe_closed();
}

void bcpl_catch_closed_pipes(void) {
    bcpl_set_handler_if_unclaimed(SIGPIPE, on_closed_pipe);
}
