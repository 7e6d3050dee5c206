// Time, from a counter that runs freely. A wrap of the counter is noticed so long as the program
// reads the time at least once between wraps.

#include "board.h"

enum { WORD_BITS = 8 * sizeof(uintptr_t) };

static uint64_t ticks, last_count;

// Reads the counter, as if it counted upwards. One of two words is read again if its high word
// changed meanwhile.
static uint64_t read_counter(void) {
    const struct timer *timer = &bcpl_board_timer;
    if (timer->capture) *(volatile uintptr_t *)timer->capture = 1;
    volatile uintptr_t *counter = (volatile uintptr_t *)timer->counter;
    volatile uintptr_t *upper = (volatile uintptr_t *)timer->high;
    uintptr_t high = 0, low;
    do {
        if (upper) high = *upper;
        low = *counter;
    } while (upper && high != *upper);
    uint64_t count = (uint64_t)high << WORD_BITS | low;
    return timer->counts_down ? ~count : count;
}

// The step of start-up that follows the timer's own set-up.
step_list bcpl_step_start_timer(step_list arguments) {
    last_count = read_counter();
    return arguments;
}

// Adds the counter's advance since the last call to the total, and gives that.
static uint64_t ticks_since_reset(void) {
    word masked = bcpl_interrupts_mask(true);
    uint64_t count = read_counter();
    uint64_t now = ticks += (count - last_count) & UINT64_MAX >> (64 - bcpl_board_timer.bits);
    last_count = count;
    bcpl_interrupts_mask(masked);
    return now;
}

#ifdef __AVR__
// The handler of the board file's `timer.interrupts`.
__attribute__((signal)) void bcpl_timer_interrupt(void) {
    ticks_since_reset();
}
#endif

word bcpl_cpu_milliseconds(void) {
    if (!bcpl_board_timer.counter) return 0;
    return (word)(ticks_since_reset() * 1000 / bcpl_board_timer_hertz);
}

void bcpl_delay(word milliseconds) {
    if (!bcpl_board_timer.counter || milliseconds <= 0) return;
    // One tick more, because the current one is partly over.
    uint64_t end = ticks_since_reset() + (uint64_t)milliseconds * bcpl_board_timer_hertz / 1000;
    while (ticks_since_reset() <= end) {}
}
