// Makes guest.b fail in each way, and goes on calling it.

#include "libguest.h"

#if __STDC_HOSTED__
#include <stdio.h>
#else
int printf(const char *format, ...);
int fflush(void *stream);
#endif

static bcpl_cell show(const char *what, bcpl_cell result) {
    const char *fault = guest_last_fault();
    printf("%s: %d %s\n", what, (int)result, fault ? fault : "fine");
    fflush(0);
    return result;
}

static bcpl_cell inner(bcpl_cell n) {
    return show("inner", divide(n));
}

int main(void) {
    show("divide", divide(0));
    show("divide again", divide(4));
    show("recurse", recurse(1));
    show("fill the vector stack", fill(0));
    show("deep", depth(100000));
    show("the library's own", misuse());
    show("stop", quit(-3));
    show("coroutine", resume(0));
    show("in a coroutine", resume(1));
    show("overflow in a coroutine", resume(2));
    show("coroutine again", resume(0));
    show("outer", nest((bcpl_cell)inner, 0));
    show("write", write_and_divide(0));
    return 0;
}
