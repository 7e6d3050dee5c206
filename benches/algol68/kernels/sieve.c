// The twin of sieve.a68.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long n, solutions;
static bool *column, *rising, *falling;

static long count_primes(long limit) {
    bool *prime = malloc(limit + 1);
    for (long i = 2; i <= limit; i++) prime[i] = true;
    for (long i = 2; i * i <= limit; i++)
        if (prime[i])
            for (long j = i * i; j <= limit; j += i) prime[j] = false;
    long count = 0;
    for (long i = 2; i <= limit; i++)
        if (prime[i]) count++;
    free(prime);
    return count;
}

static void place(long row) {
    if (row > n) {
        solutions++;
        return;
    }
    for (long c = 1; c <= n; c++)
        if (!(column[c] | rising[row + c] | falling[row - c + n])) {
            column[c] = rising[row + c] = falling[row - c + n] = true;
            place(row + 1);
            column[c] = rising[row + c] = falling[row - c + n] = false;
        }
}

int main(void) {
    long limit, rounds, primes = 0;
    if (scanf("%ld %ld %ld", &limit, &n, &rounds) != 3) return 1;
    column = calloc(n + 1, 1);
    rising = calloc(2 * n + 1, 1);
    falling = calloc(2 * n + 1, 1);
    for (long round = 1; round <= rounds; round++) {
        primes += count_primes(limit + round);
        place(1);
    }
    printf("primes %ld solutions %ld\n", primes, solutions);
}
