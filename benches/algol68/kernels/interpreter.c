/* Unions: a tree-walking interpreter, with tagged nodes and tagged values.
   It adds up the lengths of the 3n+1 sequences. Input: last start, rounds. */

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

struct value {
    enum { NUMBER, TRUTH } type;
    long bits;
};

enum operator { ADD, TIMES, OVER, MODULO, LESS, EQUAL };

struct node {
    enum { CONSTANT, VARIABLE, DYAD, ASSIGN, CHOICE, LOOP, SERIES } kind;
    union {
        long constant, slot;
        struct {
            enum operator operator;
            struct node *left, *right;
        } dyad;
        struct {
            long slot;
            struct node *source;
        } assign;
        struct {
            struct node *test, *yes, *no;
        } choice;
        struct {
            struct node *test, *body;
        } loop;
        struct {
            struct node *first, *rest;
        } series;
    };
};

static struct value store[5];

static long expect(struct value v, unsigned type) {
    if (v.type != type) {
        puts("wrong type");
        exit(0);
    }
    return v.bits;
}

static struct value number(long n) {
    return (struct value){NUMBER, n};
}
static struct value truth(bool b) {
    return (struct value){TRUTH, b};
}

static struct value eval(const struct node *n) {
    switch (n->kind) {
    case CONSTANT: return number(n->constant);
    case VARIABLE: return store[n->slot];
    case DYAD: {
        long a = expect(eval(n->dyad.left), NUMBER), b = expect(eval(n->dyad.right), NUMBER);
        switch (n->dyad.operator) {
        case ADD: return number(a + b);
        case TIMES: return number(a * b);
        case OVER: return number(a / b);
        case MODULO: return number(a % b);
        case LESS: return truth(a < b);
        default: return truth(a == b);
        }
    }
    case ASSIGN: return store[n->assign.slot] = eval(n->assign.source);
    case CHOICE: return eval(expect(eval(n->choice.test), TRUTH) ? n->choice.yes : n->choice.no);
    case LOOP:
        while (expect(eval(n->loop.test), TRUTH)) eval(n->loop.body);
        return truth(false);
    case SERIES: eval(n->series.first); return eval(n->series.rest);
    }
    abort();
}

typedef struct node *tree;

static tree make(struct node n) {
    tree t = malloc(sizeof *t);
    if (!t) exit(1);
    *t = n;
    return t;
}

static tree constant(long n) {
    return make((struct node){CONSTANT, .constant = n});
}
static tree variable(long slot) {
    return make((struct node){VARIABLE, .slot = slot});
}
static tree dyad(tree a, enum operator o, tree b) {
    return make((struct node){DYAD, .dyad = {o, a, b}});
}
static tree assign(long slot, tree source) {
    return make((struct node){ASSIGN, .assign = {slot, source}});
}
static tree choice(tree test, tree yes, tree no) {
    return make((struct node){CHOICE, .choice = {test, yes, no}});
}
static tree loop(tree test, tree body) {
    return make((struct node){LOOP, .loop = {test, body}});
}
static tree series(tree first, tree rest) {
    return make((struct node){SERIES, .series = {first, rest}});
}

int main(void) {
    long last, rounds, sum = 0;
    if (scanf("%ld %ld", &last, &rounds) != 2) return 1;
    tree start = variable(1), n = variable(2), steps = variable(3), limit = variable(4);
    tree step = choice(dyad(dyad(n, MODULO, constant(2)), EQUAL, constant(0)),
                       assign(2, dyad(n, OVER, constant(2))),
                       assign(2, dyad(dyad(n, TIMES, constant(3)), ADD, constant(1))));
    tree run =
        loop(dyad(constant(1), LESS, n), series(step, assign(3, dyad(steps, ADD, constant(1)))));
    tree program = series(loop(dyad(start, LESS, limit),
                               series(assign(2, assign(1, dyad(start, ADD, constant(1)))), run)),
                          steps);
    for (long round = 1; round <= rounds; round++) {
        store[1] = store[2] = number(0), store[3] = number(round), store[4] = number(last);
        sum = (sum * 31 + expect(eval(program), NUMBER)) % 1000003;
    }
    printf("checksum %ld\n", sum);
    return 0;
}
