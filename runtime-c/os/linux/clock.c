// The calendar, processor time and delays.

#include "linux.h"

enum clock { CLOCK_REALTIME, CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME };
enum { SECONDS_PER_DAY = 86400, NANOSECONDS_PER_MILLISECOND = 1000000 };

struct time {
    int64_t seconds, nanoseconds;
};

static word milliseconds_today;

static struct time read_clock(enum clock clock) {
    struct time time = {0};
    kernel(SYS_CLOCK_GETTIME, clock, &time);
    return time;
}

static word milliseconds(int64_t seconds, int64_t nanoseconds) {
    return (word)(seconds * 1000 + (int32_t)nanoseconds / NANOSECONDS_PER_MILLISECOND);
}

word bcpl_take_reading(int64_t seconds, int64_t nanoseconds) {
    milliseconds_today = milliseconds(seconds % SECONDS_PER_DAY, nanoseconds);
    return (word)(seconds / SECONDS_PER_DAY);
}

word bcpl_clock_days(void) {
    struct time now = read_clock(CLOCK_REALTIME);
    return bcpl_take_reading(now.seconds, now.nanoseconds);
}

word bcpl_clock_milliseconds(void) {
    return milliseconds_today;
}

word bcpl_cpu_milliseconds(void) {
    struct time used = read_clock(CLOCK_PROCESS_CPUTIME);
    return milliseconds(used.seconds, used.nanoseconds);
}

void bcpl_delay(word delay) {
    if (delay <= 0) return;
    struct time left = {delay / 1000, delay % 1000 * NANOSECONDS_PER_MILLISECOND};
    while (kernel(SYS_CLOCK_NANOSLEEP, CLOCK_MONOTONIC, 0, &left, &left) == -INTERRUPTED) {}
}
