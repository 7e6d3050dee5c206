// Input: how many calls to make of a function that is not inlined.
#include <stdio.h>

__attribute__((noinline)) static long echo(long value) {
    // Keeps the call from being worked out at compile time.
    __asm__ volatile("");
    return value + 1;
}

int main(void) {
    long calls = 0, value = 0;
    if (scanf("%ld", &calls) != 1) return 1;
    for (long call = 0; call < calls; call++) value = echo(value);
    return value != calls;
}
