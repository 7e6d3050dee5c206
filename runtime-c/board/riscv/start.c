// Reset and exceptions on a 32-bit RISC-V in machine mode.

#include "board/board.h"
#include "arch/assembly.h"

// Only the first hart runs the program. As on a Cortex-M, it starts with interrupts unmasked, but
// none enabled.
ASSEMBLY_IN(".vectors", _start,
            "csrr t0, mhartid; bnez t0, 1f\n"
            "la sp, bcpl_stack_end\n"
            "la t0, bcpl_trap; csrw mtvec, t0\n"
            "csrw mie, zero; csrsi mstatus, 8\n"
            "tail bcpl_reset\n"
            "1: wfi; j 1b");

// The report runs in the stack's reserve, because the stack pointer may be what is wrong.
// Causes 2 and 3 are an illegal instruction and a breakpoint; the others concern addresses.
ASSEMBLY(bcpl_trap,
         "mv a1, sp; la sp, bcpl_stack_start + 224\n"
         "csrr t0, mcause; srli t0, t0, 1; addi t0, t0, -1\n"
         "la a0, bcpl_wild_address; bnez t0, 1f; la a0, bcpl_illegal_instruction\n"
         "1: tail bcpl_exception");
