/* An expression evaluator. Each node holds the function that evaluates it, and an error
   leaves by longjmp.
   Input: Fibonacci argument, rounds. */

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct node node;
typedef long evaluator(const node *);
struct node {
    evaluator *eval;
    union {
        long value;
        node *a;
        node **body;
    };
    node *b, *c;
};

static long *frame, errors;
static jmp_buf recover;

static long readn(void) {
    long n;
    if (scanf("%ld", &n) != 1) exit(1);
    return n;
}

static node *make(node contents) {
    node *n = malloc(sizeof *n);
    *n = contents;
    return n;
}

static long eval(const node *n) {
    return n->eval(n);
}

static void error(void) {
    errors++;
    longjmp(recover, 1);
}

static long number(const node *n) {
    return n->value;
}

static long argument(const node *n) {
    return frame[n->value];
}

static long add(const node *n) {
    long a = eval(n->a);
    return a + eval(n->b);
}

static long subtract(const node *n) {
    long a = eval(n->a);
    return a - eval(n->b);
}

static long less(const node *n) {
    long a = eval(n->a);
    return a < eval(n->b);
}

static long divide(const node *n) {
    long a = eval(n->a);
    long b = eval(n->b);
    if (b == 0) error();
    return a / b;
}

static long choose(const node *n) {
    return eval(eval(n->a) ? n->b : n->c);
}

/* Calls the body with two arguments. */
static long call(const node *n) {
    long arguments[2], *caller = frame;
    arguments[0] = eval(n->b);
    arguments[1] = eval(n->c);
    frame = arguments;
    long result = eval(*n->body);
    frame = caller;
    return result;
}

static node *k(long value) {
    return make((node){number, .value = value});
}

static node *arg(long i) {
    return make((node){argument, .value = i});
}

static node *op(evaluator *f, node *a, node *b) {
    return make((node){f, .a = a, .b = b});
}

static node *cond(node *a, node *b, node *c) {
    return make((node){choose, .a = a, .b = b, .c = c});
}

static node *apply(node **f, node *b, node *c) {
    return make((node){call, .body = f, .b = b, .c = c});
}

static long attempt(const node *n) {
    if (setjmp(recover)) return -1;
    return eval(n);
}

int main(void) {
    long size = readn();
    long rounds = readn();
    long sum = 0;
    static node *fib, *down;
    node *count = k(0), *step = k(0);
    node *walk = apply(&down, count, step);
    node *whole = apply(&fib, k(size), k(1));
    /* fib(n, base) = n < 2 ? base : fib(n - 1, base) + fib(n - 2, base) */
    fib = cond(op(less, arg(0), k(2)), arg(1),
               op(add, apply(&fib, op(subtract, arg(0), k(1)), arg(1)),
                  apply(&fib, op(subtract, arg(0), k(2)), arg(1))));
    /* down(n, step) = n < 0 ? 0 : 1000 / n + down(n - step, step), which fails if it meets 0 */
    down = cond(
        op(less, arg(0), k(0)), k(0),
        op(add, op(divide, k(1000), arg(0)), apply(&down, op(subtract, arg(0), arg(1)), arg(1))));
    for (long round = 1; round <= rounds; round++) {
        sum = (sum * 31 + attempt(whole)) % 1000003;
        for (long i = 1; i <= 200; i++) {
            count->value = i + (round & 7), step->value = 3;
            sum = (sum * 31 + attempt(walk) + 1) % 1000003;
        }
    }
    printf("checksum %ld errors %ld\n", sum, errors);
    return 0;
}
