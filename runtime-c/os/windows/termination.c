// Ctrl-C, Ctrl-Break and the closing of the console: the program's output is flushed, and then it
// ends. Windows announces these on a new thread, which stops the program's own.

#include "win.h"

// How long the program may take to finish changing a stream.
enum { GRACE_MILLISECONDS = 2000 };

static HANDLE main_thread;

static void flush_and_end(void) {
    bcpl_flush();
    // ExitProcess could wait for a lock that the stopped thread holds.
    TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT);
}

// Stops the program's thread, and flushes now or lets it run on until it can.
static void request_end(void) {
    SuspendThread(main_thread);
    // The thread is certain to have stopped only once its registers have been read.
    static CONTEXT registers = {.ContextFlags = CONTEXT_CONTROL};
    GetThreadContext(main_thread, &registers);
    bcpl_when_streams_settle(flush_and_end);
    ResumeThread(main_thread);
}

// Windows ends the program when this returns, so a second request ends a flush that cannot finish.
static BOOL on_request(DWORD event) {
    static bool received;
    (void)event;
    if (!__atomic_exchange_n(&received, true, __ATOMIC_SEQ_CST)) request_end();
    Sleep(GRACE_MILLISECONDS);
    return false;
}

void bcpl_catch_termination(void) {
    main_thread =
        OpenThread(THREAD_SUSPEND_RESUME | THREAD_GET_CONTEXT, false, GetCurrentThreadId());
    if (main_thread) SetConsoleCtrlHandler(on_request, true);
}
