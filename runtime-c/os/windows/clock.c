// The calendar, processor time and delays.

#include "win.h"

// Windows counts ticks of 100 nanoseconds, and its calendar starts in 1601.
enum { TICKS_PER_MILLISECOND = 10000, MILLISECONDS_PER_DAY = 86400000, DAYS_BEFORE_1970 = 134774 };

static word milliseconds_today;

static word milliseconds_in(FILETIME time) {
    uint64_t ticks = (uint64_t)time.dwHighDateTime << 32 | time.dwLowDateTime;
    return (word)(ticks / TICKS_PER_MILLISECOND);
}

word bcpl_take_reading(FILETIME time) {
    word days = milliseconds_in(time) / MILLISECONDS_PER_DAY - DAYS_BEFORE_1970;
    milliseconds_today = milliseconds_in(time) % MILLISECONDS_PER_DAY;
    return days < 0 ? -TOO_LARGE : days;
}

word bcpl_clock_days(void) {
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    return bcpl_take_reading(now);
}

word bcpl_clock_milliseconds(void) {
    return milliseconds_today;
}

word bcpl_cpu_milliseconds(void) {
    FILETIME created, ended, kernel, user;
    if (!GetProcessTimes(GetCurrentProcess(), &created, &ended, &kernel, &user)) return 0;
    return milliseconds_in(kernel) + milliseconds_in(user);
}

void bcpl_delay(word milliseconds) {
    // One sleep can last only as long as 32 bits can say.
    for (; milliseconds > MILLISECONDS_PER_DAY; milliseconds -= MILLISECONDS_PER_DAY) {
        Sleep(MILLISECONDS_PER_DAY);
    }
    if (milliseconds > 0) Sleep((DWORD)milliseconds);
}
