// The instructions of a Cortex-M that C cannot spell.

#include "board/board.h"

word bcpl_semihost(enum semihosting operation, const uintptr_t *arguments) {
    register word result __asm__("r0") = operation;
    register const uintptr_t *block __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xAB" : "+r"(result) : "r"(block) : "memory");
    return result;
}

word bcpl_interrupts_mask(word masked) {
    word before;
    __asm__ volatile("mrs %0, primask; msr primask, %1"
                     : "=&r"(before)
                     : "r"(masked != 0)
                     : "memory");
    return before;
}

void bcpl_interrupt_wait(void) {
    __asm__ volatile("wfi" ::: "memory");
}

_Noreturn void bcpl_halt(void) {
    for (;;) bcpl_interrupt_wait();
}

void bcpl_barrier(void) {
    __asm__ volatile("dsb; isb" ::: "memory");
}
