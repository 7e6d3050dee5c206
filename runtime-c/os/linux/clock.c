// The kernel's clocks. Its calls take a `struct time` as it is.

#include "linux.h"

enum clock { CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME };

static struct time read_clock(enum clock clock) {
    struct time time = {0};
    kernel(SYS_CLOCK_GETTIME, clock, &time);
    return time;
}

struct time bcpl_time_now(void) {
    return read_clock(CLOCK_REALTIME);
}

struct time bcpl_processor_time(void) {
    return read_clock(CLOCK_PROCESS_CPUTIME);
}

word bcpl_try_sleep(struct time *left) {
    return kernel(SYS_CLOCK_NANOSLEEP, CLOCK_MONOTONIC, 0, left, left);
}
