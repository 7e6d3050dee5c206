/* Coroutines: a recursive tree walk is a generator, and two filters stand between it and
   the consumer. C has none, so they are made as its coroutine libraries make them: with a
   switch of stacks that saves the callee-saved registers.
   Input: nodes, rounds. */

#include <stdio.h>
#include <stdlib.h>

struct tree {
    struct tree *left, *right;
    long key;
};
struct co {
    void *sp;
    struct co *parent;
    void (*body)(struct co *);
    struct co *argument;
};
enum { DONE = -1, STACK_WORDS = 8192 };

/* Saves this stack in *from, and makes the switch that saved `to` return `value`. */
long swap(long value, void **from, void *to);
#if defined(__x86_64__)
enum { SAVED = 8, RESUME = 6 };
__asm__("swap: push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
        "mov %rsp, (%rsi); mov %rdx, %rsp; mov %rdi, %rax\n"
        "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; pop %rcx; jmp *%rcx");
#else
#error "no stack switch for this processor"
#endif

static struct co first, *running = &first;
static struct tree *root;

static long readn(void) {
    long n;
    if (scanf("%ld", &n) != 1) exit(1);
    return n;
}

static long callco(struct co *to, long value) {
    struct co *from = running;
    if (to->parent) abort();
    to->parent = from, running = to;
    return swap(value, &from->sp, to->sp);
}

static long cowait(long value) {
    struct co *from = running, *to = from->parent;
    if (!to) abort();
    from->parent = NULL, running = to;
    return swap(value, &from->sp, to->sp);
}

static void enter(void) {
    running->body(running->argument);
}

static struct co *initco(void (*body)(struct co *), struct co *argument) {
    struct co *co = malloc(sizeof *co);
    void **saved = (void **)calloc(STACK_WORDS, sizeof *saved) + STACK_WORDS - SAVED;
    saved[RESUME] = (void *)enter;
    *co = (struct co){saved, NULL, body, argument};
    callco(co, 0);
    return co;
}

static struct tree *build(long low, long high) {
    if (low > high) return NULL;
    struct tree *t = malloc(sizeof *t);
    long middle = (low + high) / 2;
    t->key = middle * 7 & 1023;
    t->left = build(low, middle - 1);
    t->right = build(middle + 1, high);
    return t;
}

static void walk(const struct tree *t) {
    for (; t; t = t->right) {
        walk(t->left);
        cowait(t->key);
    }
}

static void source(struct co *unused) {
    cowait(0);
    for (;;) {
        walk(root);
        cowait(DONE);
    }
}

/* Drops multiples of four. */
static void sift(struct co *from) {
    cowait(0);
    for (;;) {
        long x = callco(from, 0);
        if (x & 3) cowait(x);
    }
}

/* Gives the sum of each item and the one before. */
static void pair(struct co *from) {
    long previous = 0;
    cowait(0);
    for (;;) {
        long x = callco(from, 0);
        cowait(x == DONE ? DONE : x + previous);
        previous = x & 1023;
    }
}

int main(void) {
    long nodes = readn();
    long rounds = readn();
    long sum = 0;
    root = build(1, nodes);
    struct co *last = initco(pair, initco(sift, initco(source, NULL)));
    while (rounds) {
        long x = callco(last, 0);
        if (x == DONE)
            rounds--;
        else
            sum = (sum * 3 + x) & 0xFFFFF;
    }
    printf("checksum %ld\n", sum);
    return 0;
}
