// The entry point of a DLL. The BCPL in it starts itself at the first call.

#include "os/windows/win.h"

BOOL bcpl_dll_start(void *module, DWORD reason, void *reserved) {
    (void)module, (void)reserved;
    if (reason == DLL_PROCESS_ATTACH) bcpl_run_constructors();
    return true;
}
