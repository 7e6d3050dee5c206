// The twin of grids.a68.
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long side, seed = 1;
static bool *world;

static long next(long limit) {
    seed = (seed * 75 + 74) % 65537;
    return seed % limit;
}

static long min(long a, long b) {
    return a < b ? a : b;
}

static long neighbours(long x, long y) {
    long count = 0;
    for (long i = x - 1; i <= x + 1; i++)
        for (long j = y - 1; j <= y + 1; j++) count += world[i * (side + 2) + j];
    return count - world[x * (side + 2) + y];
}

static long generation(void) {
    long width = side + 2, alive = 0;
    bool *new = malloc(width * width);
    memcpy(new, world, width * width);
    for (long i = 1; i <= side; i++)
        for (long j = 1; j <= side; j++) {
            long count = neighbours(i, j);
            new[i * width + j] = (count == 3) | ((count == 2) & world[i * width + j]);
            alive += new[i * width + j];
        }
    memcpy(world, new, width * width);
    free(new);
    return alive;
}

static long distance(const char *s, const char *t, long length) {
    long (*d)[length + 1] = malloc((length + 1) * sizeof *d);
    for (long i = 0; i <= length; i++) d[i][0] = i;
    for (long j = 0; j <= length; j++) d[0][j] = j;
    for (long i = 1; i <= length; i++)
        for (long j = 1; j <= length; j++)
            d[i][j] = min(min(d[i - 1][j] + 1, d[i][j - 1] + 1),
                          d[i - 1][j - 1] + (s[i - 1] != t[j - 1]));
    long result = d[length][length];
    free(d);
    return result;
}

static void shorten(long **way, long towns) {
    for (long k = 0; k < towns; k++)
        for (long i = 0; i < towns; i++)
            for (long j = 0; j < towns; j++)
                if (way[i][k] + way[k][j] < way[i][j]) way[i][j] = way[i][k] + way[k][j];
}

int main(void) {
    long rounds, sum = 0;
    if (scanf("%ld %ld", &side, &rounds) != 2) return 1;
    long towns = side / 2, **way = malloc(towns * sizeof *way);
    for (long i = 0; i < towns; i++) way[i] = malloc(towns * sizeof **way);
    char *s = malloc(4 * side), *t = malloc(4 * side);
    world = calloc(side + 2, side + 2);
    while (rounds-- > 0) {
        for (long i = 1; i <= side; i++)
            for (long j = 1; j <= side; j++) world[i * (side + 2) + j] = next(3) == 0;
        for (long i = 0; i < 10; i++) sum += generation();
        for (long i = 0; i < 4 * side; i++) {
            s[i] = (char)(97 + next(4));
            t[i] = (char)(97 + next(4));
        }
        sum += distance(s, t, 4 * side);
        for (long i = 0; i < towns; i++)
            for (long j = 0; j < towns; j++) way[i][j] = 1 + next(1000);
        shorten(way, towns);
        sum = (sum * 31 + way[0][towns - 1]) % 1000003;
    }
    printf("checksum %ld\n", sum);
}
