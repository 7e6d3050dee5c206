// Interrupts on a RISC-V, by their cause: 3 is software, 7 the timer, and 11 external.

#include "board/board.h"
#include "arch/assembly.h"

enum { CAUSES = 32 };

// Runs the program's handler. The attribute makes this save every register and return with mret.
__attribute__((interrupt("machine"), used)) static void bcpl_dispatch(void) {
    word cause;
    __asm__ volatile("csrr %0, mcause" : "=r"(cause));
    bcpl_interrupt(cause & INTPTR_MAX);
}

// Tells exceptions from interrupts before anything touches the stack.
ASSEMBLY(bcpl_interrupt_entry,
         "csrw mscratch, t0; csrr t0, mcause; bgez t0, 1f\n"
         "csrr t0, mscratch; j bcpl_dispatch\n"
         "1: tail bcpl_trap");
void bcpl_interrupt_entry(void);

word bcpl_interrupt_count(void) {
    return CAUSES;
}

// An interrupt's bit in the mie register, or 0 if there is no such interrupt.
static uint32_t bit_of(word number) {
    return number >= 0 && number < CAUSES ? 1u << number : 0;
}

void bcpl_interrupt_enable(word number) {
    __asm__ volatile("csrw mtvec, %0" : : "r"(bcpl_interrupt_entry));
    __asm__ volatile("csrs mie, %0" : : "r"(bit_of(number)) : "memory");
}

void bcpl_interrupt_disable(word number) {
    __asm__ volatile("csrc mie, %0" : : "r"(bit_of(number)) : "memory");
}
