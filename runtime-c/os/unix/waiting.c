// Processor time, delays, and waiting for another program.

#include "unix.h"

word bcpl_cpu_milliseconds(void) {
    struct time used = bcpl_processor_time();
    return (word)(used.seconds * 1000 + (word)used.nanoseconds / NANOSECONDS_PER_MILLISECOND);
}

void bcpl_delay(word delay) {
    if (delay <= 0) return;
    struct time left = {delay / 1000, delay % 1000 * NANOSECONDS_PER_MILLISECOND};
    while (bcpl_try_sleep(&left) == -INTERRUPTED) {}
}

word bcpl_wait_for(word child) {
    int status;
    word result;
    do {
        result = bcpl_try_wait(child, &status);
    } while (result == -INTERRUPTED);
    if (result < 0) return result;
    int signal = status & 0x7f;
    return signal ? KILLED_BY_SIGNAL + signal : status >> 8 & 0xff;
}
