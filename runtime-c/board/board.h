// What the parts of a board's runtime share. Nothing is compiled for one board in particular: the
// linker script gives the memory map, and the compiler makes an object of the board file.

#ifndef BCPL_BOARD_H
#define BCPL_BOARD_H

#include "common/common.h"

// ---- From the linker script ----

extern char bcpl_stack_start[], bcpl_stack_end[];
extern char bcpl_data_start[], bcpl_data_end[], bcpl_data_image[];
extern char bcpl_bss_start[], bcpl_bss_end[];
// The heap follows the vector stack directly.
extern char bcpl_vector_stack_start[], bcpl_heap_start[], bcpl_heap_end[];

// ---- From the board file. src/toolchain/elf/board_object.rs lays these out. ----

// A list of them ends at a `bytes` of 0.
struct register_write {
    uintptr_t bytes, address, value;
};

// An address of 0 means that there is no such register.
struct port {
    uintptr_t bytes, data, status, mask, ready, clear;
};

// A free-running counter. If there is a `capture` register, writing 1 to it updates `counter`.
struct timer {
    uintptr_t counter, capture, bits;
};

extern const struct register_write bcpl_board_setup[], bcpl_board_timer_setup[];
extern const struct port bcpl_board_transmit, bcpl_board_receive;
// -1 if no byte ends the input.
extern const word bcpl_board_end_of_input;
extern const struct timer bcpl_board_timer;
extern const uint32_t bcpl_board_timer_hertz;
extern const uintptr_t bcpl_board_finisher;

// ---- From the processor's family ----

// Asks the debugger or the emulator to do something, as Arm's semihosting does.
enum semihosting {
    SEMIHOSTING_OPEN = 0x01,
    SEMIHOSTING_WRITE = 0x05,
    SEMIHOSTING_READ = 0x06,
    SEMIHOSTING_EXIT = 0x20,
};
word bcpl_semihost(enum semihosting operation, const uintptr_t *arguments);
// Stops for good, using little power.
_Noreturn void bcpl_halt(void);

// ---- Shared by all families ----

// Runs the program. The processor's reset comes here once there is a stack.
_Noreturn void bcpl_reset(void);
// Reports an exception that the processor raised, with `stack_pointer` as it then was.
_Noreturn void bcpl_exception(const char *name, const char *stack_pointer);
// Defined only in programs that use the timer.
void bcpl_timer_start(void);

// These reach a device register with one access of `bytes` bytes.
uintptr_t bcpl_read_register(uintptr_t address, uintptr_t bytes);
void bcpl_write_register(uintptr_t address, uintptr_t value, uintptr_t bytes);
void bcpl_write_registers(const struct register_write *list);

#endif
