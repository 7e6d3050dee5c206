// Turns signals into faults, and flushes the output before other signals end the program. Handlers
// run on a stack of their own, because the program's may be the thing that is full.

#include "macos.h"

#define SIGNAL_STACK_BYTES KILOBYTES(256)
// How long the last flush may wait for a reader that has stopped reading.
enum { GRACE_SECONDS = 2, KILLED_BY_SIGNAL = 128 };

typedef void signal_handler(int number, siginfo_t *details, void *registers);

bool (*bcpl_in_coroutine_guard)(uintptr_t address);
static uintptr_t main_guard_start, main_guard_bytes;
static volatile int received;

static void set_handler(int number, signal_handler *handler) {
    struct sigaction action = {.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
    action.sa_sigaction = handler;
    sigaction(number, &action, NULL);
}

// Sets a handler, unless the signal already has one or is ignored.
static void set_handler_if_unclaimed(int number, signal_handler *handler) {
    struct sigaction old;
    if (sigaction(number, NULL, &old) == 0 && !old.sa_handler) set_handler(number, handler);
}

// Ignores a signal, or with null gives it its default effect.
static void set_effect(int number, void (*effect)(int)) {
    struct sigaction action = {.sa_flags = 0};
    action.sa_handler = effect;
    sigaction(number, &action, NULL);
}

// A guard page may give either SIGSEGV or SIGBUS.
static void on_fault(int number, siginfo_t *details, void *registers) {
    (void)registers;
    if (number == SIGILL) bcpl_fault(BCPL_ILLEGAL_INSTRUCTION, NULL);
    if (number == SIGFPE) bcpl_fault(BCPL_DIVISION_BY_ZERO, NULL);
    uintptr_t address = (uintptr_t)details->si_addr;
    bool is_overflow = address - main_guard_start < main_guard_bytes ||
                       (bcpl_in_coroutine_guard && bcpl_in_coroutine_guard(address));
    if (is_overflow) bcpl_fault(BCPL_STACK_OVERFLOW, NULL);
    bcpl_wild_address_fault(address);
}

static void die(int number) {
    set_effect(number, NULL);
    raise(number);
    // This is reached only if the signal is blocked.
    _exit(KILLED_BY_SIGNAL + number);
}

void bcpl_flush_and_die(int number) {
    static bool flushing;
    if (flushing) return;
    flushing = true;
    set_effect(SIGPIPE, SIG_IGN);
    bcpl_flush();
    bcpl_flush_c_streams();
    die(number);
}

static void obey_request(void) {
    bcpl_flush_and_die(received);
}

static void on_other_signal(int number, siginfo_t *details, void *registers) {
    (void)details, (void)registers;
    if (number == SIGPIPE) return bcpl_flush_and_die(SIGPIPE);
    if (number == SIGALRM) return die(received);
    // A later request is ignored, because shells often send the same one twice.
    if (received) return;
    received = number;
    set_handler(SIGALRM, on_other_signal);
    alarm(GRACE_SECONDS);
    bcpl_when_streams_settle(obey_request);
}

void bcpl_catch_signals(const char *main_guard, size_t bytes) {
    main_guard_start = (uintptr_t)main_guard;
    main_guard_bytes = bytes;
    stack_t stack = {.ss_sp = bcpl_map(0, SIGNAL_STACK_BYTES), .ss_size = SIGNAL_STACK_BYTES};
    if (stack.ss_sp) sigaltstack(&stack, NULL);
    static const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE};
    for (size_t i = 0; i < COUNT(faults); i++) set_handler_if_unclaimed(faults[i], on_fault);
    static const int others[] = {SIGPIPE, SIGHUP, SIGINT, SIGTERM};
    for (size_t i = 0; i < COUNT(others); i++) set_handler_if_unclaimed(others[i], on_other_signal);
}
