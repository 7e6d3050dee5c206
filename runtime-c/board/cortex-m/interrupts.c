// Interrupts on a Cortex-M, by exception number: 15 is SysTick, and line n is 16 + n.

#include "board/board.h"

enum { SYSTICK = 15, FIRST_LINE = 16, SYSTICK_INTERRUPTS = 2 };

#define SYSTICK_CONTROL (*(volatile uint32_t *)0xE000E010)
#define SET_ENABLE ((volatile uint32_t *)0xE000E100)
#define CLEAR_ENABLE ((volatile uint32_t *)0xE000E180)

// From the board file: the rest of the vector table, all bcpl_interrupt_entry, and its full length.
extern void (*const bcpl_board_vectors[])(void);
extern const word bcpl_board_interrupt_count;

// The handler of every interrupt. It can be plain C, because the processor has already saved the
// registers that a C function may change.
void bcpl_interrupt_entry(void) {
    word number;
    __asm__ volatile("mrs %0, ipsr" : "=r"(number));
    bcpl_interrupt(number);
}

word bcpl_interrupt_count(void) {
    return bcpl_board_interrupt_count;
}

// Writes an interrupt line's bit in the controller's set or clear registers.
static void write_line(volatile uint32_t *registers, word number) {
    if (number < FIRST_LINE || number >= bcpl_board_interrupt_count) return;
    uint32_t line = (uint32_t)number - FIRST_LINE;
    registers[line / 32] = 1u << line % 32;
}

void bcpl_interrupt_enable(word number) {
    // This reference is what makes the linker keep the vectors.
    __asm__ volatile("" : : "r"(bcpl_board_vectors) : "memory");
    if (number == SYSTICK) SYSTICK_CONTROL |= SYSTICK_INTERRUPTS;
    write_line(SET_ENABLE, number);
}

void bcpl_interrupt_disable(word number) {
    if (number == SYSTICK) SYSTICK_CONTROL &= ~(uint32_t)SYSTICK_INTERRUPTS;
    write_line(CLEAR_ENABLE, number);
    __asm__ volatile("dsb; isb" ::: "memory");
}
