/* Byte strings: builds names from syllables in a buffer, and interns them in a hash table.
   A string's first byte is its length.
   Input: names to build. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef unsigned char byte;
struct entry {
    struct entry *link;
    long count;
    byte name[];
};
enum { BUCKETS = 4093 };

static struct entry **table;
static const char **syllables;
static long seed = 1, distinct;
static byte *buffer;

static long readn(void) {
    long n;
    if (scanf("%ld", &n) != 1) exit(1);
    return n;
}

static long choice(long n) {
    seed = (seed * 1103 + 12345) & 0xFFFFF;
    return (seed >> 8) % n;
}

static void copy(const byte *from, byte *to) {
    memcpy(to, from, from[0] + 1);
}

static void append(byte *to, const byte *from) {
    memcpy(to + to[0] + 1, from + 1, from[0]);
    to[0] += from[0];
}

static int equal(const byte *a, const byte *b) {
    return a[0] == b[0] && !memcmp(a + 1, b + 1, a[0]);
}

static long find(const byte *string, int ch) {
    const byte *at = memchr(string + 1, ch, string[0]);
    return at ? at - string : 0;
}

static long hash(const byte *string) {
    long n = string[0], h = 0;
    for (long i = n; i >= n - 23; i -= 3) h = h * 7 + string[i];
    return h % BUCKETS;
}

static struct entry *intern(const byte *string) {
    struct entry **link = table + hash(string);
    while (*link && !equal((*link)->name, string)) link = &(*link)->link;
    if (!*link) {
        struct entry *entry = malloc(sizeof *entry + string[0] + 1);
        entry->link = NULL, entry->count = 0;
        copy(string, entry->name);
        *link = entry, distinct++;
    }
    return *link;
}

int main(void) {
    long count = readn(), sum = 0;
    const char *words[] = {"\10library/",    "\11compiler/", "\4src/",        "\12documents/",
                           "\13test-cases/", "\10backend/",  "\12generated/", "\10targets/"};
    table = calloc(BUCKETS, sizeof *table), buffer = malloc(256);
    syllables = words;
    for (long n = 1; n <= count; n++) {
        copy((const byte *)"\27/home/projects/current/", buffer);
        for (long part = 1; part <= 3; part++) append(buffer, (const byte *)syllables[choice(8)]);
        append(buffer, (const byte *)(choice(2) ? "\7index.b" : "\7index.h"));
        struct entry *entry = intern(buffer);
        entry->count++;
        sum = (sum + entry->count + find(buffer, '.')) & 0xFFFFFF;
    }
    printf("checksum %ld distinct %ld\n", sum, distinct);
    return 0;
}
