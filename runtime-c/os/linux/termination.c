// SIGHUP, SIGINT and SIGTERM: the program's output is flushed, and then the signal ends it.

#include "linux.h"

enum { SIGHUP = 1, SIGINT = 2, SIGALRM = 14, SIGTERM = 15, REAL_TIMER = 0 };
// How long the flush may wait for a reader that has stopped reading.
enum { GRACE_SECONDS = 2 };

static volatile int received;

static void flush_and_die(void) {
    bcpl_flush_and_die(received);
}

static void on_end_of_grace(int number, struct signal_details *details) {
    (void)number, (void)details;
    bcpl_die(received);
}

// A later signal is ignored, because `timeout` and shells often send the same one twice.
static void on_request(int number, struct signal_details *details) {
    (void)details;
    if (received) return;
    received = number;
    bcpl_set_handler(SIGALRM, on_end_of_grace);
    // The fields are the seconds and microseconds of the interval, then of the first delay.
    word timer[] = {0, 0, GRACE_SECONDS, 0};
    kernel(SYS_SETITIMER, REAL_TIMER, timer, NULL);
    bcpl_when_streams_settle(flush_and_die);
}

void bcpl_catch_termination(void) {
    static const int requests[] = {SIGHUP, SIGINT, SIGTERM};
    for (size_t i = 0; i < COUNT(requests); i++) {
        bcpl_set_handler_if_unclaimed(requests[i], on_request);
    }
}
