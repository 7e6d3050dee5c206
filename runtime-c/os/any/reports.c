// The faults that only a program under an operating system can meet.

#include "hosted.h"

// What --allow-null-reads covers at every width of cell.
#define LOWEST_BYTES KILOBYTES(4)

const struct guest *bcpl_guest;

_Noreturn void bcpl_wild_address_fault(uintptr_t address) {
    static const char prefix[] = "byte 0x";
    static const char advice[] = " (if the program means to read there, use --allow-null-reads)";
    char text[sizeof prefix + 2 * sizeof address + sizeof advice];
    char *end = &text[sizeof text - sizeof advice];
    end[address < LOWEST_BYTES ? bcpl_copy_text(advice, end, sizeof advice) : 0] = 0;
    char *start = bcpl_format_digits(end, address, 16) - (sizeof prefix - 1);
    bcpl_copy_text(prefix, start, sizeof prefix);
    bcpl_fault(BCPL_WILD_ADDRESS, start);
}

_Noreturn void bcpl_refuse(const char *reason) {
    bcpl_report("bcpl: fault: ");
    bcpl_report(reason);
    bcpl_exit(FAULT_STATUS);
}
