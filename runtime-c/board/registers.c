// Device registers whose widths the board file gives.

#include "board.h"

uintptr_t bcpl_read_register(uintptr_t address, uintptr_t bytes) {
    if (bytes == 1) return *(volatile uint8_t *)address;
    if (bytes == 2) return *(volatile uint16_t *)address;
    return *(volatile uintptr_t *)address;
}

void bcpl_write_register(uintptr_t address, uintptr_t value, uintptr_t bytes) {
    if (bytes == 1) {
        *(volatile uint8_t *)address = (uint8_t)value;
    } else if (bytes == 2) {
        *(volatile uint16_t *)address = (uint16_t)value;
    } else {
        *(volatile uintptr_t *)address = value;
    }
}
