// The calendar, processor time and delays.

#include "macos.h"

enum { SECONDS_PER_DAY = 86400, NANOSECONDS_PER_MILLISECOND = 1000000 };

static word milliseconds_today;

static struct timespec read_clock(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return time;
}

word bcpl_take_reading(struct timespec time) {
    word seconds = time.tv_sec % SECONDS_PER_DAY;
    milliseconds_today = seconds * 1000 + time.tv_nsec / NANOSECONDS_PER_MILLISECOND;
    return time.tv_sec / SECONDS_PER_DAY;
}

word bcpl_clock_days(void) {
    return bcpl_take_reading(read_clock(CLOCK_REALTIME));
}

word bcpl_clock_milliseconds(void) {
    return milliseconds_today;
}

word bcpl_cpu_milliseconds(void) {
    struct timespec used = read_clock(CLOCK_PROCESS_CPUTIME_ID);
    return used.tv_sec * 1000 + used.tv_nsec / NANOSECONDS_PER_MILLISECOND;
}

void bcpl_delay(word delay) {
    if (delay <= 0) return;
    struct timespec left = {delay / 1000, delay % 1000 * NANOSECONDS_PER_MILLISECOND};
    while (nanosleep(&left, &left) < 0 && errno == EINTR) {}
}
