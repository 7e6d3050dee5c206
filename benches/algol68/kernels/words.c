// The twin of words.a68.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUCKETS = 1021 };

typedef struct Entry {
    char *word;
    long count;
    struct Entry *next;
} Entry;

static Entry *table[BUCKETS];
static long seed = 1, entries;

static long next(long limit) {
    seed = (seed * 75 + 74) % 65537;
    return seed % limit;
}

static long hash(const char *s) {
    long h = 0;
    for (; *s; s++) h = (h * 31 + *s) % BUCKETS;
    return h;
}

static void note(const char *word) {
    Entry **link = &table[hash(word)];
    while (*link && strcmp((*link)->word, word) != 0) link = &(*link)->next;
    if (*link) {
        (*link)->count++;
        return;
    }
    *link = malloc(sizeof **link);
    **link = (Entry){strdup(word), 1, NULL};
    entries++;
}

static Entry **sorted(Entry **row, long count) {
    Entry **merged = malloc(count * sizeof *merged);
    if (count == 1) {
        merged[0] = row[0];
        return merged;
    }
    long half = count / 2, i = 0, j = 0;
    Entry **a = sorted(row, half), **b = sorted(row + half, count - half);
    for (long k = 0; k < count; k++)
        merged[k] = j >= count - half || (i < half && strcmp(a[i]->word, b[j]->word) <= 0) ? a[i++]
                                                                                           : b[j++];
    free(a);
    free(b);
    return merged;
}

int main(void) {
    long words, rounds, sum = 0;
    if (scanf("%ld %ld", &words, &rounds) != 2) return 1;
    while (rounds-- > 0) {
        memset(table, 0, sizeof table);
        entries = 0;
        for (long i = 0; i < words; i++) {
            char word[8] = {0};
            for (long k = 0, length = 2 + next(4); k < length; k++) word[k] = "etaoin"[next(6)];
            note(word);
        }
        Entry **all = malloc(entries * sizeof *all);
        long filled = 0;
        for (long i = 0; i < BUCKETS; i++)
            for (Entry *entry = table[i]; entry; entry = entry->next) all[filled++] = entry;
        Entry **order = sorted(all, entries);
        for (long i = 0; i < entries; i++) {
            sum = (sum * 31 + order[i]->count) % 1000003;
            free(order[i]->word);
            free(order[i]);
        }
        free(all);
        free(order);
    }
    printf("checksum %ld\n", sum);
}
