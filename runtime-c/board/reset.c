// Takes a board from reset to the program, and from the program to a halt.

#include "board.h"

#define APPLICATION_EXIT 0x20026
// With an eighth of the stack, this is kept for unchecked calls and the report of a fault.
enum { STACK_RESERVE = 192 };

#pragma weak bcpl_timer_start

static volatile bool exiting;

_Noreturn void bcpl_reset(void) {
    // Volatile, so that these loops do not become calls that would cost more flash.
    const char *image = bcpl_data_image;
    for (volatile char *byte = bcpl_data_start; byte < bcpl_data_end; byte++) *byte = *image++;
    for (volatile char *byte = bcpl_bss_start; byte < bcpl_bss_end; byte++) *byte = 0;
    __asm__ volatile("" ::: "memory");

    size_t stack_bytes = (size_t)(bcpl_stack_end - bcpl_stack_start);
    bcpl_stack_limit = bcpl_stack_start + stack_bytes / 8 + STACK_RESERVE;
    bcpl_write_registers(bcpl_board_setup);
    if (bcpl_timer_start) bcpl_timer_start();
    bcpl_main();
    __builtin_unreachable();
}

_Noreturn void bcpl_exception(const char *name, const char *stack_pointer) {
    // With no debugger attached, the request to exit is itself an exception.
    if (exiting) bcpl_halt();
    bcpl_named_fault(stack_pointer < bcpl_stack_start ? bcpl_stack_overflow : name, NULL);
}

_Noreturn void bcpl_exit(word status) {
    bcpl_interrupts_mask(true);
    exiting = true;
    uintptr_t code = (uint8_t)status;
#ifdef __riscv
    enum { PASS = 0x5555, FAIL = 0x3333 };
    if (bcpl_board_finisher) {
        *(volatile uint32_t *)bcpl_board_finisher = code ? code << 16 | FAIL : PASS;
        bcpl_halt();
    }
#endif
    bcpl_semihost(SEMIHOSTING_EXIT, (const uintptr_t[]){(uintptr_t)APPLICATION_EXIT, code});
    bcpl_halt();
}
