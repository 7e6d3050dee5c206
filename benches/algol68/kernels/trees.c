/* Allocation: build, mirror and free binary trees, while a large one stays alive.
   Input: depth of the lasting tree, greatest depth of the others, rounds. */

#include <stdio.h>
#include <stdlib.h>

struct node {
    struct node *left, *right;
    long item;
};

static long serial;

static struct node *new_node(struct node *left, struct node *right, long item) {
    struct node *t = malloc(sizeof *t);
    if (!t) exit(1);
    *t = (struct node){left, right, item};
    return t;
}

static struct node *build(long depth) {
    if (depth == 0) return NULL;
    struct node *left = build(depth - 1);
    struct node *right = build(depth - 1);
    serial = (serial + 7) % 1024;
    return new_node(left, right, serial);
}

static struct node *mirror(const struct node *t) {
    return t ? new_node(mirror(t->right), mirror(t->left), t->item) : NULL;
}

static long weigh(const struct node *t) {
    return t ? (t->item + 3 * weigh(t->left) + weigh(t->right)) % 1048576 : 0;
}

static void release(struct node *t) {
    if (!t) return;
    release(t->left);
    release(t->right);
    free(t);
}

int main(void) {
    long lasting, deepest, rounds, sum = 0;
    if (scanf("%ld %ld %ld", &lasting, &deepest, &rounds) != 3) return 1;
    struct node *kept = build(lasting);
    for (long r = 0; r < rounds; r++)
        for (long depth = 2; depth <= deepest; depth++) {
            struct node *t = build(depth), *m = mirror(t);
            sum = (sum * 31 + weigh(t)) % 1000003;
            sum = (sum * 31 + weigh(m)) % 1000003;
            release(t);
            release(m);
        }
    printf("checksum %ld kept %ld\n", sum, weigh(kept));
    return 0;
}
