// No console: output is lost, and input is at its end.

#include "runtime.h"

void bcpl_console_put(word byte) {
    (void)byte;
}

word bcpl_console_get(void) {
    return -1;
}

word bcpl_input_ready(void) {
    return 1;
}
