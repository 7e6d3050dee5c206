// The system's clocks.

#include "macos.h"

static struct time read_clock(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (struct time){time.tv_sec, time.tv_nsec};
}

struct time bcpl_time_now(void) {
    return read_clock(CLOCK_REALTIME);
}

struct time bcpl_processor_time(void) {
    return read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

word bcpl_try_sleep(struct time *left) {
    struct timespec time = {left->seconds, left->nanoseconds};
    word result = bcpl_result_of(nanosleep(&time, &time));
    *left = (struct time){time.tv_sec, time.tv_nsec};
    return result;
}
