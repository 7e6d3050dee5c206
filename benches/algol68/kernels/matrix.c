/* Real work on matrices: products by rows and columns, and elimination with pivoting.
   Input: order, rounds. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static long seed = 1;

static double next(void) {
    seed = (seed * 75 + 74) % 65537;
    return seed / 65537.0 - 0.5;
}

static double dot(long n, const double *a, const double *b, long stride) {
    double sum = 0;
    for (long k = 0; k < n; k++) sum += a[k] * b[k * stride];
    return sum;
}

static void multiply(long n, double c[n][n], double a[n][n], double b[n][n]) {
    for (long i = 0; i < n; i++)
        for (long j = 0; j < n; j++) c[i][j] = dot(n, a[i], &b[0][j], n);
}

static void swap(double *p, double *q) {
    double t = *p;
    *p = *q, *q = t;
}

static void solve(long n, double a[n][n], double *x) {
    for (long k = 0; k < n; k++) {
        long best = k;
        for (long i = k + 1; i < n; i++)
            if (fabs(a[i][k]) > fabs(a[best][k])) best = i;
        if (best != k) {
            for (long j = 0; j < n; j++) swap(&a[k][j], &a[best][j]);
            swap(&x[k], &x[best]);
        }
        for (long i = k + 1; i < n; i++) {
            double factor = a[i][k] / a[k][k];
            for (long j = k; j < n; j++) a[i][j] -= factor * a[k][j];
            x[i] -= factor * x[k];
        }
    }
    for (long i = n - 1; i >= 0; i--)
        x[i] = (x[i] - dot(n - i - 1, a[i] + i + 1, x + i + 1, 1)) / a[i][i];
}

int main(void) {
    long n, rounds;
    if (scanf("%ld %ld", &n, &rounds) != 2) return 1;
    double (*a)[n] = malloc(n * sizeof *a), (*b)[n] = malloc(n * sizeof *b);
    double (*c)[n] = malloc(n * sizeof *c), *x = malloc(n * sizeof *x);
    double total = 1000;
    for (long r = 0; r < rounds; r++) {
        for (long i = 0; i < n; i++) {
            for (long j = 0; j < n; j++) a[i][j] = next(), b[i][j] = next();
            a[i][n - 1 - i] += 10, b[i][i] += 10, x[i] = 100;
        }
        multiply(n, c, a, b);
        solve(n, c, x);
        total += dot(n, x, x, 1);
    }
    printf("total %.4f\n", total);
    return 0;
}
