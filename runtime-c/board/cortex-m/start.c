// Reset and faults on a Cortex-M. Every other fault is disabled, and so becomes a HardFault.

#include "board/board.h"
#include "arch/assembly.h"

#ifdef __ARM_FP
// Gives access to coprocessors 10 and 11, in CPACR.
#define ENABLE_FPU "ldr r0, =0xE000ED88; mov r1, #0xF00000; str r1, [r0]; dsb; isb\n"
#else
#define ENABLE_FPU ""
#endif

// A debugger or a boot loader may come here without having loaded the stack pointer.
ASSEMBLY(_start, "ldr r0, =bcpl_stack_end; mov sp, r0\n" ENABLE_FPU "bl bcpl_reset\n.ltorg");

// Calls bcpl_exception by returning to it, through a frame made in the stack's reserve. Within the
// handler a second fault, such as the request to exit with no debugger, would lock the processor.
// The frame's xPSR must name some exception if, and only if, the fault came from a handler.
ASSEMBLY(bcpl_hard_fault,
         "cpsid i\n"
         "ldr r0, =bcpl_wild_address; mov r1, sp\n"
         "ldr r2, =bcpl_stack_start + 224; mov sp, r2\n"
         "ldr r6, =bcpl_exception; movs r7, #1; bics r6, r7; lsls r7, #24\n"
         "mov r2, lr; lsls r3, r2, #29; bcs 1f; adds r7, #15\n"
         "1: push {r0-r7}\n"
         "movs r3, #16; orrs r2, r3; bx r2\n" // The frame has no floating-point registers.
         ".ltorg");

void _start(void), bcpl_hard_fault(void);

// The entries for interrupts follow in a section of their own, if the program enables any.
__attribute__((section(".vectors"), used)) static const void *const vectors[] = {
    bcpl_stack_end,
    _start,
    bcpl_hard_fault, // NMI
    bcpl_hard_fault,
};
