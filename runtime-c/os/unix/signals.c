// Turns signals into faults, and flushes the output before other signals end the program. Handlers
// run on a stack of their own, because the program's may be the thing that is full.

#include "unix.h"

#define SIGNAL_STACK_BYTES KILOBYTES(256)
// How long the last flush may wait for a reader that has stopped reading.
enum { GRACE_SECONDS = 2 };

_Static_assert((int)CLOSED_PIPE_SIGNAL == (int)SIGPIPE, "as hosted.h has it");

static void set_handler_if_unclaimed(int number, signal_handler *handler) {
    if (bcpl_has_default_effect(number)) bcpl_set_handler(number, handler);
}

// ---- Faults ----

static uintptr_t main_guard_start, main_guard_bytes;

static bool is_stack_overflow(uintptr_t address) {
    if (bcpl_in_coroutine_guard && bcpl_in_coroutine_guard(address)) return true;
    return address - main_guard_start < main_guard_bytes;
}

// A guard page may give either SIGSEGV or SIGBUS.
static void on_fault(int number, const void *details) {
    if (number == SIGILL) bcpl_fault(BCPL_ILLEGAL_INSTRUCTION, NULL);
    if (number == SIGFPE) bcpl_fault(BCPL_DIVISION_BY_ZERO, NULL);
    uintptr_t address;
    if (!bcpl_find_fault_address(details, &address)) bcpl_fault(BCPL_WILD_ADDRESS, NULL);
    if (is_stack_overflow(address)) bcpl_fault(BCPL_STACK_OVERFLOW, NULL);
    bcpl_wild_address_fault(address);
}

void bcpl_catch_faults(uintptr_t main_guard, size_t bytes) {
    if (main_guard_bytes > 0) return;
    main_guard_start = main_guard;
    main_guard_bytes = bytes;
    bcpl_provide_signal_stack(SIGNAL_STACK_BYTES);
    static const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE};
    for (size_t i = 0; i < COUNT(faults); i++) set_handler_if_unclaimed(faults[i], on_fault);
}

// ---- Closed pipes, and requests to end ----

static volatile int received;

static void on_closed_pipe(int number, const void *details) {
    (void)details;
    bcpl_flush_and_die(number);
}

static void obey_request(void) {
    bcpl_flush_and_die(received);
}

static void on_end_of_grace(int number, const void *details) {
    (void)number, (void)details;
    bcpl_die(received);
}

// A later request is ignored, because `timeout` and shells often send the same one twice.
static void on_request(int number, const void *details) {
    (void)details;
    if (received) return;
    received = number;
    bcpl_set_handler(SIGALRM, on_end_of_grace);
    bcpl_set_alarm(GRACE_SECONDS);
    bcpl_when_streams_settle(obey_request);
}

void bcpl_catch_termination(void) {
    set_handler_if_unclaimed(SIGPIPE, on_closed_pipe);
    static const int requests[] = {SIGHUP, SIGINT, SIGTERM};
    for (size_t i = 0; i < COUNT(requests); i++) set_handler_if_unclaimed(requests[i], on_request);
}
