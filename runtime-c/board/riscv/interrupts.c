// Interrupts on a RISC-V, by their cause: 3 is software, 7 the timer, and 11 external.

#include "board/board.h"
#include "arch/assembly.h"

enum { CAUSES = 32, VECTORED = 1 };

// Runs the program's handler. The attribute makes this save every register and return with mret.
__attribute__((interrupt("machine"), used, section(".text.bcpl_interrupt_dispatch"))) static void
bcpl_dispatch(void) {
    word cause;
    __asm__ volatile("csrr %0, mcause" : "=r"(cause));
    bcpl_interrupt(cause & INTPTR_MAX);
}

// The program defines bcpl_interrupt_N if that interrupt has only one handler.
ASSEMBLY_IN(".text.bcpl_interrupt_defaults", bcpl_interrupt_defaults,
            ".irp n,3,7,11\n.weak bcpl_interrupt_\\n\nbcpl_interrupt_\\n:\n.endr\n"
            "j bcpl_dispatch");

// The vectors: a jump for each cause. Exceptions come to the first, and so do interrupts where
// there is no vectored mode. It tells them apart before anything touches the stack. Some processors
// want the table at a multiple of 256.
__asm__(".pushsection .text.bcpl_interrupt_vectors,\"ax\",%progbits\n"
        ".option push\n.option norvc\n.option norelax\n.p2align 8\n"
        "bcpl_interrupt_vectors: j 1f\n"
        "j bcpl_dispatch; j bcpl_dispatch\n"
        ".irp n,3,7,11\n"
        "j bcpl_interrupt_\\n; j bcpl_dispatch; j bcpl_dispatch; j bcpl_dispatch\n"
        ".endr\n"
        ".rept 17\nj bcpl_dispatch\n.endr\n"
        "1: csrw mscratch, t0; csrr t0, mcause; bgez t0, 3f; andi t0, t0, 0x7FF\n"
        ".irp n,3,7,11\n"
        "addi t0, t0, -\\n; bnez t0, 2f; csrr t0, mscratch; j bcpl_interrupt_\\n\n"
        "2: addi t0, t0, \\n\n"
        ".endr\n"
        "csrr t0, mscratch; j bcpl_dispatch\n"
        "3: tail bcpl_trap\n"
        ".option pop\n.popsection");
extern const char bcpl_interrupt_vectors[];

// An interrupt's bit in the mie register, or 0 if there is no such interrupt.
static uint32_t bit_of(word number) {
    return number >= 0 && number < CAUSES ? 1u << number : 0;
}

void bcpl_interrupt_enable(word number) {
    __asm__ volatile("csrw mtvec, %0" : : "r"(bcpl_interrupt_vectors + VECTORED));
    __asm__ volatile("csrs mie, %0" : : "r"(bit_of(number)) : "memory");
}

void bcpl_interrupt_disable(word number) {
    __asm__ volatile("csrc mie, %0" : : "r"(bit_of(number)) : "memory");
}
