// Runs the constructors of the C objects in a program or a DLL.

#include "win.h"

typedef void (*constructor)(void);

// The constructors of any C objects. For MinGW's ABI the linker makes a list that starts with -1
// and ends with null. For Microsoft's it sorts their sections between these two.
extern constructor __CTOR_LIST__[];
__attribute__((section(".CRT$XCA"), used)) static const constructor first_constructor = NULL;
__attribute__((section(".CRT$XCZ"), used)) static const constructor last_constructor = NULL;

void bcpl_run_constructors(void) {
    size_t count = 0;
    while (__CTOR_LIST__[count + 1]) count++;
    for (; count > 0; count--) __CTOR_LIST__[count]();
    const constructor *volatile next = &first_constructor;
    for (; (uintptr_t)next < (uintptr_t)&last_constructor; next++) {
        if (*next) (*next)();
    }
}
