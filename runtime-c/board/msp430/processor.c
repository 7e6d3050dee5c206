// The instructions of an MSP430 that C cannot spell.

#include "board/board.h"
#include "arch/assembly.h"

// `bcpl run` serves requests at a breakpoint here. Without it, each returns its operation, which is
// not 0, so nothing is transferred.
ASSEMBLY(bcpl_semihost, "nop\nret");

// Interrupts are always masked here, because the runtime never unmasks them.
word bcpl_interrupts_mask(word masked) {
    (void)masked;
    return true;
}

_Noreturn void bcpl_halt(void) {
    enum { ALL_CLOCKS_OFF = 0xF0 };
    for (;;) __asm__ volatile("bis %0, r2" : : "i"(ALL_CLOCKS_OFF));
}

// The processor finishes each access before it starts the next.
void bcpl_barrier(void) {}
