// The steps that take a board from reset to the program, and that switch its LED. The compiler
// lists them, so an image carries only the kinds that it uses. They use no variable, because the
// first ones run before memory is ready: a watchdog or a slow clock cannot wait for that.

#include "board.h"

// With an eighth of the stack, this is kept for unchecked calls and the report of a fault.
enum { STACK_RESERVE = 192 };

void bcpl_run_steps(step_list steps) {
    while (*steps) steps = ((step_list (*)(step_list))steps[0])(steps + 1);
}

// Writes registers of the processor's width: a count, then an address and a value for each.
step_list bcpl_step_write_words(step_list arguments) {
    uintptr_t count = *arguments++;
    do {
        *(volatile uintptr_t *)arguments[0] = arguments[1];
        arguments += 2;
    } while (--count);
    return arguments;
}

// The arguments of the next three steps. A plain write has no mask.
enum { BYTES, ADDRESS, VALUE, MASK };

step_list bcpl_step_write(step_list arguments) {
    bcpl_write_register(arguments[ADDRESS], arguments[VALUE], arguments[BYTES]);
    return arguments + VALUE + 1;
}

// Changes only the bits of the mask. A handler may change the others, so none runs meanwhile.
step_list bcpl_step_modify(step_list arguments) {
    word masked = bcpl_interrupts_mask(true);
    uintptr_t kept = bcpl_read_register(arguments[ADDRESS], arguments[BYTES]) & ~arguments[MASK];
    bcpl_write_register(arguments[ADDRESS], kept | arguments[VALUE], arguments[BYTES]);
    bcpl_interrupts_mask(masked);
    return arguments + MASK + 1;
}

step_list bcpl_step_wait(step_list arguments) {
    uintptr_t address = arguments[ADDRESS], bytes = arguments[BYTES];
    while ((bcpl_read_register(address, bytes) & arguments[MASK]) != arguments[VALUE]) {}
    return arguments + MASK + 1;
}

// The arguments of the next three. The loops that write are volatile so as not to become calls,
// which would cost more flash.
enum { START, END, IMAGE };

// Gives a range of RAM its first values, from their image in flash.
step_list bcpl_step_copy(step_list arguments) {
    const IN_FLASH char *image = (const IN_FLASH char *)arguments[IMAGE];
    for (uintptr_t at = arguments[START]; at != arguments[END]; at++) {
        *(volatile char *)at = *image++;
    }
    return arguments + IMAGE + 1;
}

step_list bcpl_step_clear(step_list arguments) {
    for (uintptr_t at = arguments[START]; at != arguments[END]; at++) *(volatile char *)at = 0;
    return arguments + END + 1;
}

// Calls each of C's constructors, which the linker has listed between two addresses in flash.
step_list bcpl_step_construct(step_list arguments) {
    for (uintptr_t at = arguments[START]; at != arguments[END]; at += sizeof at) {
        ((void (*)(void)) * (step_list)at)();
    }
    return arguments + END + 1;
}

// Sets the limit against which recursive procedures check the stack.
step_list bcpl_step_guard_stack(step_list arguments) {
    size_t stack_bytes = (size_t)(bcpl_stack_end - bcpl_stack_start);
    bcpl_stack_limit = bcpl_stack_start + stack_bytes / 8 + STACK_RESERVE;
    return arguments;
}
