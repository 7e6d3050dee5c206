// The entry point of an executable.

#include "os/macos/macos.h"

int main(void) {
    bcpl_run_program(UINT64_MAX);
}
