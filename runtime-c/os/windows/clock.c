// The calendar, processor time and delays.

#include "win.h"

// Windows counts ticks of 100 nanoseconds, and its calendar starts in 1601.
enum { NANOSECONDS_PER_TICK = 100, TICKS_PER_MILLISECOND = 10000, TICKS_PER_SECOND = 10000000 };
enum { MILLISECONDS_PER_DAY = 86400000 };
#define SECONDS_BEFORE_1970 11644473600

static word ticks_in(FILETIME time) {
    return (word)((uint64_t)time.dwHighDateTime << 32 | time.dwLowDateTime);
}

struct time bcpl_since_1970(FILETIME time) {
    word ticks = ticks_in(time);
    return (struct time){ticks / TICKS_PER_SECOND - SECONDS_BEFORE_1970,
                         ticks % TICKS_PER_SECOND * NANOSECONDS_PER_TICK};
}

struct time bcpl_time_now(void) {
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    return bcpl_since_1970(now);
}

word bcpl_cpu_milliseconds(void) {
    FILETIME created, ended, kernel, user;
    if (!GetProcessTimes(GetCurrentProcess(), &created, &ended, &kernel, &user)) return 0;
    return (ticks_in(kernel) + ticks_in(user)) / TICKS_PER_MILLISECOND;
}

void bcpl_delay(word milliseconds) {
    // One sleep can last only as long as 32 bits can say.
    for (; milliseconds > MILLISECONDS_PER_DAY; milliseconds -= MILLISECONDS_PER_DAY) {
        Sleep(MILLISECONDS_PER_DAY);
    }
    if (milliseconds > 0) Sleep((DWORD)milliseconds);
}
