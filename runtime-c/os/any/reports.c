// The faults that only a program under an operating system can meet.

#include "hosted.h"

bool bcpl_is_shared_library;

_Noreturn void bcpl_wild_address_fault(uintptr_t address) {
    static const char prefix[] = "byte 0x";
    char text[sizeof prefix + 2 * sizeof address];
    text[sizeof text - 1] = 0;
    char *start = bcpl_format_digits(&text[sizeof text - 1], address, 16) - (sizeof prefix - 1);
    bcpl_copy_text(prefix, start, sizeof prefix);
    bcpl_fault(BCPL_WILD_ADDRESS, start);
}

_Noreturn void bcpl_refuse(const char *reason) {
    bcpl_report("bcpl: fault: ");
    bcpl_report(reason);
    bcpl_exit(FAULT_STATUS);
}
