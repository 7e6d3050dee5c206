/* Functions as values: a sort and a permutation generator that call back into their callers,
   and an integral of an integral. Input: size, rounds. */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static void sort(long low, long high, bool (*before)(void *, long, long),
                 void (*swap)(void *, long, long), void *context) {
    if (low >= high) return;
    long last = low;
    swap(context, low, (low + high) / 2);
    for (long i = low + 1; i <= high; i++)
        if (before(context, i, low)) swap(context, ++last, i);
    swap(context, low, last);
    sort(low, last - 1, before, swap, context);
    sort(last + 1, high, before, swap, context);
}

struct sorting {
    long *keys, middle, swaps;
};

static void swap_keys(void *context, long i, long j) {
    struct sorting *s = context;
    long t = s->keys[i];
    s->keys[i] = s->keys[j], s->keys[j] = t, s->swaps++;
}

static bool nearer(void *context, long i, long j) {
    struct sorting *s = context;
    return labs(s->keys[i] - s->middle) < labs(s->keys[j] - s->middle);
}

static bool greater(void *context, long i, long j) {
    struct sorting *s = context;
    return s->keys[i] > s->keys[j];
}

/* Each level wraps the test for "already used" of the level above. */
struct test {
    bool (*holds)(const struct test *, long);
    const struct test *above;
    long k;
};

static bool never(const struct test *t, long j) {
    (void)t;
    (void)j;
    return false;
}
static bool this_or_above(const struct test *t, long j) {
    return j == t->k || t->above->holds(t->above, j);
}

static void arrange(long left, long n, long code, const struct test *used,
                    void (*visit)(void *, long), void *context) {
    if (left == 0) {
        visit(context, code);
        return;
    }
    for (long k = 1; k <= n; k++)
        if (!used->holds(used, k))
            arrange(left - 1, n, code * 8 + k, &(struct test){this_or_above, used, k}, visit,
                    context);
}

static void mix(void *context, long code) {
    long *sum = context;
    *sum = (*sum * 3 + code) % 1000003;
}

static double integral(double a, double b, long strips, double (*f)(void *, double),
                       void *context) {
    double h = (b - a) / strips, sum = 0;
    for (long i = 1; i <= strips; i++) sum += f(context, a + (i - 0.5) * h);
    return sum * h;
}

struct slice {
    long round;
    double x;
};

static double height(void *context, double y) {
    struct slice *s = context;
    return s->x * y + 1 / (s->round + y);
}

static double area(void *context, double x) {
    return integral(0, x, 200, height, &(struct slice){*(long *)context, x});
}

int main(void) {
    long size, rounds, seed = 1, sum = 0;
    if (scanf("%ld %ld", &size, &rounds) != 2) return 1;
    long *keys = malloc((size + 1) * sizeof *keys);
    double volume = 1;
    for (long round = 1; round <= rounds; round++) {
        for (long i = 1; i <= size; i++) keys[i] = seed = (seed * 75 + 74) % 65537;
        struct sorting s = {keys, keys[1], 0};
        sort(1, size, nearer, swap_keys, &s);
        sort(1, size, greater, swap_keys, &s);
        sum = (sum * 31 + s.swaps + keys[size / 2]) % 1000003;

        arrange(7, 7, round, &(struct test){.holds = never}, mix, &sum);

        volume += integral(0, 1, 200, area, &round);
    }
    printf("checksum %ld volume %.6f\n", sum, volume);
    return 0;
}
