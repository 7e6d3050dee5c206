// Calls guest.b from several threads at once, starting with its very first call.

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

#include "libguest.h"

enum { THREADS = 4, TURNS = 10000 };

static atomic_int mistakes;

static void *work(void *divisor) {
    for (int turn = 0; turn < TURNS; turn++) {
        count(1);
        resume(0);
#ifdef SHARED
        // Only some of the threads fail, and each must hear of its own call.
        divide((bcpl_cell)divisor);
        mistakes += (guest_last_fault() == NULL) == (divisor == NULL);
#endif
    }
    return divisor;
}

int main(void) {
    pthread_t threads[THREADS];
    for (intptr_t i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, work, (void *)(i % 2));
    for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
    mistakes += resume(0) != 3 * (THREADS * TURNS + 1);
    printf("counted %d, with %d mistakes\n", (int)count(0), mistakes);
    return 0;
}
