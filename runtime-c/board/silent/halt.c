// Silent faults, in an image for a real board: every exception stops the processor. These come
// before the runtime's archive in the link, and so replace its definitions.

#include "board/board.h"
#include "arch/assembly.h"

#if defined(__arm__)
ASSEMBLY(bcpl_hard_fault, "cpsid i\n1: wfi; b 1b");
#elif defined(__riscv)
ASSEMBLY(bcpl_trap, "tail bcpl_halt");
#endif

_Noreturn void bcpl_unhandled_interrupt(word number) {
    (void)number;
    bcpl_exit(FAULT_STATUS);
}
