// Looks at what guest.b has done to the process that it lives in.

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "libguest.h"

static long megabytes_mapped(void) {
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    if (fscanf(file, "%ld", &pages) != 1) perror("statm");
    fclose(file);
    return pages * sysconf(_SC_PAGESIZE) >> 20;
}

static int count_handlers(void) {
    stack_t stack;
    int count = sigaltstack(NULL, &stack) == 0 && !(stack.ss_flags & SS_DISABLE);
    for (int number = 1; number < SIGRTMIN; number++) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) != 0) continue;
        count += action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN;
    }
    return count;
}

int main(void) {
    long before = megabytes_mapped();
    for (int turn = 0; turn < 1000; turn++) {
        divide(0);
        if (turn % 999 == 0) puts(guest_last_fault());
    }
    int is_modest = megabytes_mapped() - before < 400;
    printf("%d handlers, under 400 MB: %d, ", count_handlers(), is_modest);
    printf("a gigabyte: %d\n", (int)allocate(1024));
    return 0;
}
