// The twin of bodies.a68.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    double x, y, z;
} Vector;
typedef struct {
    Vector place, speed;
    double mass;
} Body;
typedef struct {
    double re, im;
} Complex;

static Vector add(Vector a, Vector b) {
    return (Vector){a.x + b.x, a.y + b.y, a.z + b.z};
}
static Vector subtract(Vector a, Vector b) {
    return (Vector){a.x - b.x, a.y - b.y, a.z - b.z};
}
static Vector scale(Vector a, double k) {
    return (Vector){a.x * k, a.y * k, a.z * k};
}
static double dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static Complex times(Complex a, Complex b) {
    return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static void advance(Body *bodies, long count, double time) {
    for (Body *a = bodies; a < bodies + count; a++)
        for (Body *b = a + 1; b < bodies + count; b++) {
            Vector gap = subtract(a->place, b->place);
            double square = dot(gap, gap) + 0.01, pull = time / (square * sqrt(square));
            a->speed = add(a->speed, scale(gap, -b->mass * pull));
            b->speed = add(b->speed, scale(gap, a->mass * pull));
        }
    for (Body *a = bodies; a < bodies + count; a++) a->place = add(a->place, scale(a->speed, time));
}

static Complex *transform(const Complex *t, long n) {
    Complex *f = malloc(n * sizeof *f);
    if (n == 1) {
        f[0] = t[0];
        return f;
    }
    long half = n / 2;
    Complex *even = malloc(half * sizeof *even), *odd = malloc(half * sizeof *odd);
    for (long k = 0; k < half; k++) {
        even[k] = t[2 * k];
        odd[k] = t[2 * k + 1];
    }
    Complex *e = transform(even, half), *o = transform(odd, half);
    Complex step = {cos(2 * M_PI / (double)n), -sin(2 * M_PI / (double)n)}, turn = {1, 0};
    for (long k = 0; k < half; k++) {
        Complex term = times(turn, o[k]);
        f[k] = (Complex){e[k].re + term.re, e[k].im + term.im};
        f[k + half] = (Complex){e[k].re - term.re, e[k].im - term.im};
        turn = times(turn, step);
    }
    free(even);
    free(odd);
    free(e);
    free(o);
    return f;
}

int main(void) {
    long points, rounds;
    if (scanf("%ld %ld", &points, &rounds) != 2) return 1;
    Body bodies[8];
    Complex *signal = malloc(points * sizeof *signal);
    double total = 1000;
    for (long round = 1; round <= rounds; round++) {
        for (int i = 1; i <= 8; i++)
            bodies[i - 1] = (Body){{i, i * i % 5, (double)(round % 3)}, {0, i / 10.0, 0}, i};
        for (long i = 0; i < points; i++) advance(bodies, 8, 0.001);
        for (long k = 1; k <= points; k++) signal[k - 1] = (Complex){(double)(k * round % 7), 0};
        Complex *f = transform(signal, points);
        total += bodies[0].place.x + f[1].re;
        free(f);
    }
    printf("total %.3f\n", total);
}
