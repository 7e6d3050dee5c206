// The twin of numbers.a68.
#include <stdio.h>

static long fibonacci(long n) {
    return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

static long gcd(long a, long b) {
    return b == 0 ? a : gcd(b, a % b);
}

static long steps(long n) {
    long count = 0;
    for (; n != 1; count++) n = n & 1 ? 3 * n + 1 : n / 2;
    return count;
}

static long digit_sum(long n) {
    long sum = 0;
    for (; n > 0; n /= 10) sum += n % 10;
    return sum;
}

static long crc(long start, long byte) {
    unsigned long b = start ^ byte;
    for (int i = 0; i < 8; i++) b = b & 1 ? b >> 1 ^ 0xedb88320 : b >> 1;
    return (long)b;
}

static long power(long base, long rest, long modulus) {
    __int128 result = 1, square = base;
    for (; rest > 0; rest /= 2) {
        if (rest & 1) result = result * square % modulus;
        square = square * square % modulus;
    }
    return (long)result;
}

int main(void) {
    long size, rounds, sum = 0;
    if (scanf("%ld %ld", &size, &rounds) != 2) return 1;
    for (long round = 1; round <= rounds; round++) {
        sum += fibonacci(23 + round % 2);
        for (long i = 1; i <= size; i++)
            sum = crc(sum, (gcd(i * round, size + i) + digit_sum(i * 7919)) % 256);
        for (long i = 1; i <= size / 10; i++)
            sum += steps(i + round) + power(i, size, 1000000000039) % 1000;
    }
    printf("checksum %ld\n", sum);
}
