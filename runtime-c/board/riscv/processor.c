// The instructions of a RISC-V that C cannot spell.

#include "board/board.h"
#include "arch/assembly.h"

// The MIE bit of mstatus.
enum { UNMASKED = 8 };

// A debugger recognises these three instructions only if they are uncompressed and in one page.
ASSEMBLY(bcpl_semihost,
         ".option push\n.option norvc\n.p2align 4\n"
         "slli zero, zero, 0x1f; ebreak; srai zero, zero, 7; ret\n"
         ".option pop");

word bcpl_interrupts_mask(word masked) {
    word before;
    if (masked) {
        __asm__ volatile("csrrci %0, mstatus, %1" : "=r"(before) : "i"(UNMASKED) : "memory");
    } else {
        __asm__ volatile("csrrsi %0, mstatus, %1" : "=r"(before) : "i"(UNMASKED) : "memory");
    }
    return !(before & UNMASKED);
}

void bcpl_interrupt_wait(void) {
    __asm__ volatile("wfi" ::: "memory");
}

_Noreturn void bcpl_halt(void) {
    __asm__ volatile("csrw mie, zero");
    for (;;) bcpl_interrupt_wait();
}

void bcpl_barrier(void) {
    __asm__ volatile("fence iorw, iorw" ::: "memory");
}
