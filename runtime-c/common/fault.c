// Reports a fault. If reporting one causes another, the step that failed is left out, so that the
// program always stops.

#include "common.h"

struct bcpl_frame *bcpl_frames;
char *bcpl_stack_limit;
void (*bcpl_print_backtrace)(void);

// In the order of enum bcpl_fault. One string is smaller in flash than a table of them.
static const char names[] = "division by zero\0"
                            "stack overflow\0"
                            "wild address\0"
                            "call of a value that is not a procedure\0"
                            "call of an unset global\0"
                            "GOTO to a value that is not a label here\0"
                            "illegal instruction";

static const char *name_of(int fault) {
    const char *name = names;
    while (fault > 0) {
        if (*name++ == 0) fault--;
    }
    return name;
}

_Noreturn void bcpl_fault(int fault, const char *detail) {
    static volatile enum { RUNNING, FLUSHING, REPORTING } stage;
    bcpl_stack_limit = NULL;
    if (stage == RUNNING) {
        stage = FLUSHING;
        struct bcpl_frame *frames = bcpl_frames;
        bcpl_flush();
        bcpl_frames = frames;
    }
    if (stage == FLUSHING) {
        stage = REPORTING;
        bcpl_report("bcpl: fault: ");
        bcpl_report(name_of(fault));
        if (detail) {
            bcpl_report(": ");
            bcpl_report(detail);
        }
        bcpl_report("\n");
    }
    bcpl_abort();
}

_Noreturn void bcpl_abort(void) {
    void (*print)(void) = bcpl_print_backtrace;
    bcpl_print_backtrace = NULL;
    if (print) print();
    bcpl_exit(FAULT_STATUS);
}
