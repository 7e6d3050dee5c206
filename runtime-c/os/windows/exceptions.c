// Turns the processor's exceptions into faults. They are reported from a fiber of their own,
// because the program's stack may be the thing that is full.

#include "win.h"

#define REPORT_STACK_BYTES KILOBYTES(256)
// Enough for Windows to save the registers and call the handler.
#define HANDLER_BYTES KILOBYTES(16)

// Null once it is running.
static void *reporter;
static DWORD main_thread;
static enum bcpl_fault fault;
// All ones if the processor did not say where the access was.
static uintptr_t address;

static void report(void *unused) {
    (void)unused;
    if (fault == BCPL_WILD_ADDRESS && address != UINTPTR_MAX) bcpl_wild_address_fault(address);
    bcpl_fault(fault, NULL);
}

static LONG on_exception(EXCEPTION_POINTERS *exception) {
    // Any other thread belongs to C, which may have handlers of its own.
    if (GetCurrentThreadId() != main_thread) return EXCEPTION_CONTINUE_SEARCH;
    const EXCEPTION_RECORD *record = exception->ExceptionRecord;
    switch (record->ExceptionCode) {
    case EXCEPTION_ACCESS_VIOLATION:
    case EXCEPTION_IN_PAGE_ERROR:
        fault = BCPL_WILD_ADDRESS;
        address = record->ExceptionInformation[1];
        break;
    case EXCEPTION_STACK_OVERFLOW: fault = BCPL_STACK_OVERFLOW; break;
    case EXCEPTION_INT_DIVIDE_BY_ZERO:
    case EXCEPTION_INT_OVERFLOW: fault = BCPL_DIVISION_BY_ZERO; break;
    case EXCEPTION_ILLEGAL_INSTRUCTION:
    case EXCEPTION_PRIV_INSTRUCTION: fault = BCPL_ILLEGAL_INSTRUCTION; break;
    default: return EXCEPTION_CONTINUE_SEARCH;
    }
    void *idle = reporter;
    reporter = NULL;
    if (idle) SwitchToFiber(idle);
    // The report itself has faulted, or there was no memory for its fiber.
    report(NULL);
    return EXCEPTION_CONTINUE_SEARCH;
}

void bcpl_catch_faults(void) {
    main_thread = GetCurrentThreadId();
    reporter = CreateFiberEx(0, REPORT_STACK_BYTES, 0, report, NULL);
    AddVectoredExceptionHandler(false, on_exception);
}

void bcpl_guard_this_stack(void) {
    ULONG bytes = HANDLER_BYTES;
    SetThreadStackGuarantee(&bytes);
}
