// The twin of queues.a68.
#include <stdio.h>
#include <stdlib.h>

enum { FAR = 1000000 };

typedef struct {
    long to, cost;
} Edge;
typedef struct {
    Edge *edges;
    long degree, distance;
} Town;
typedef struct {
    Edge *items;
    long capacity, size;
} Queue;

static long seed = 1;

static long next(long limit) {
    seed = (seed * 75 + 74) % 65537;
    return seed % limit;
}

static void push(Queue *q, Edge item) {
    if (q->size == q->capacity) {
        q->capacity = 2 * q->size + 1;
        q->items = realloc(q->items, (q->capacity + 1) * sizeof(Edge));
    }
    long i = ++q->size;
    for (; i > 1 && q->items[i / 2].cost > item.cost; i /= 2) q->items[i] = q->items[i / 2];
    q->items[i] = item;
}

static Edge pop(Queue *q) {
    Edge top = q->items[1], last = q->items[q->size--];
    long i = 1;
    for (;;) {
        long child = 2 * i;
        if (child < q->size && q->items[child + 1].cost < q->items[child].cost) child++;
        if (child > q->size || q->items[child].cost >= last.cost) break;
        q->items[i] = q->items[child];
        i = child;
    }
    q->items[i] = last;
    return top;
}

static void sort(long *a, long count) {
    if (count <= 1) return;
    long pivot = a[count / 2 - 1], i = 0, j = count - 1;
    while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) {
            long t = a[i];
            a[i++] = a[j];
            a[j--] = t;
        }
    }
    sort(a, j + 1);
    sort(a + i, count - i);
}

static void explore(Town *towns) {
    Queue q = {NULL, 0, 0};
    push(&q, (Edge){0, 0});
    while (q.size > 0) {
        Edge best = pop(&q);
        Town *town = &towns[best.to];
        if (best.cost >= town->distance) continue;
        town->distance = best.cost;
        for (long k = 0; k < town->degree; k++)
            push(&q, (Edge){town->edges[k].to, best.cost + town->edges[k].cost});
    }
    free(q.items);
}

int main(void) {
    long count, rounds, sum = 0;
    if (scanf("%ld %ld", &count, &rounds) != 2) return 1;
    while (rounds-- > 0) {
        Town *towns = calloc(count, sizeof *towns);
        for (Town *town = towns; town < towns + count; town++) {
            town->distance = FAR;
            for (long k = 0; k < 4; k++) {
                long to = next(count);
                town->edges = realloc(town->edges, ++town->degree * sizeof(Edge));
                town->edges[k] = (Edge){to, 1 + next(100)};
            }
        }
        explore(towns);
        long *distances = malloc(count * sizeof *distances);
        for (long i = 0; i < count; i++) {
            distances[i] = towns[i].distance;
            free(towns[i].edges);
        }
        sort(distances, count);
        sum = (sum * 31 + distances[count / 2 - 1]) % 1000003;
        free(distances);
        free(towns);
    }
    printf("checksum %ld\n", sum);
}
