// Divides a reading of the clock into its day and its time of day, which are fetched separately.

#include "hosted.h"

enum { SECONDS_PER_DAY = 86400 };

static word milliseconds_today;

word bcpl_take_reading(struct time time) {
    if (time.seconds < 0) return -TOO_LARGE;
    word seconds = (word)(time.seconds % SECONDS_PER_DAY);
    milliseconds_today = seconds * 1000 + (word)time.nanoseconds / NANOSECONDS_PER_MILLISECOND;
    return (word)(time.seconds / SECONDS_PER_DAY);
}

word bcpl_clock_days(void) {
    return bcpl_take_reading(bcpl_time_now());
}

word bcpl_clock_milliseconds(void) {
    return milliseconds_today;
}
