// Prints the chain of frames that a program keeps under -g and --checks, innermost first.

#include "common.h"

// Of a longer chain, the middle is left out.
enum { INNERMOST_SHOWN = 24, OUTERMOST_SHOWN = 8 };

// Ends the walk of a chain that damage has made circular.
#define DEEPEST (UINTPTR_MAX > UINT16_MAX ? UINT32_C(100000000) : UINT16_MAX)

static void report_number(uintptr_t value) {
    char digits[3 * sizeof value + 1];
    digits[sizeof digits - 1] = 0;
    bcpl_report(bcpl_format_digits(&digits[sizeof digits - 1], value, 10));
}

static void report_site(const struct bcpl_site *site) {
    if (!site) return;
    bcpl_report("    in ");
    bcpl_report(site->procedure);
    bcpl_report(" at ");
    bcpl_report(site->file);
    bcpl_report(":");
    report_number((uintptr_t)site->line);
    bcpl_report("\n");
}

static void print_backtrace(void) {
    const struct bcpl_frame *frame = bcpl_frames;
    for (int shown = 0; frame && shown < INNERMOST_SHOWN; shown++, frame = frame->caller) {
        report_site(frame->site);
    }
    uintptr_t left = 0;
    for (const struct bcpl_frame *outer = frame; outer && left < DEEPEST; outer = outer->caller) {
        left++;
    }
    if (left > OUTERMOST_SHOWN + 1) {
        bcpl_report("    ... ");
        report_number(left - OUTERMOST_SHOWN);
        bcpl_report(" more ...\n");
        for (; left > OUTERMOST_SHOWN; left--) frame = frame->caller;
    }
    for (; left > 0; left--, frame = frame->caller) report_site(frame->site);
}

void bcpl_enable_backtrace(void) {
    bcpl_print_backtrace = print_backtrace;
}
