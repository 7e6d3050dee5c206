/* Strings: grow them a character at a time, slice, compare and join them.
   Input: words in a text, rounds. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct string {
    char *chars;
    size_t length, room;
};

static long seed = 1;

static long next(long limit) {
    seed = (seed * 75 + 74) % 65537;
    return seed % limit;
}

static void append(struct string *s, const char *chars, size_t length) {
    if (s->length + length >= s->room) {
        s->room = 2 * (s->length + length) + 16;
        s->chars = realloc(s->chars, s->room);
        if (!s->chars) exit(1);
    }
    memcpy(s->chars + s->length, chars, length);
    s->length += length;
}

static void push(struct string *s, char c) {
    append(s, &c, 1);
}

static struct string sentence(long words) {
    struct string s = {0};
    for (long w = 0; w < words; w++) {
        for (long n = 1 + next(8); n > 0; n--) push(&s, 'a' + next(3));
        push(&s, ' ');
    }
    return s;
}

/* Runs of three or more become a count and a letter. */
static struct string squeezed(struct string s) {
    struct string out = {0};
    for (size_t i = 0, j; i < s.length; i = j + 1) {
        for (j = i; j + 1 < s.length && s.chars[j + 1] == s.chars[i];) j++;
        if (j - i >= 2) {
            char run[24];
            append(&out, run, sprintf(run, "%zu%c", j - i + 1, s.chars[i]));
        } else
            append(&out, s.chars + i, j - i + 1);
    }
    return out;
}

static struct string replaced(struct string s, const char *old, const char *new) {
    struct string out = {0};
    size_t i = 0, from = 0, n = strlen(old);
    while (i + n <= s.length)
        if (memcmp(s.chars + i, old, n) == 0) {
            append(&out, s.chars + from, i - from);
            append(&out, new, strlen(new));
            from = i += n;
        } else
            i++;
    append(&out, s.chars + from, s.length - from);
    return out;
}

static struct string greatest_word(struct string s) {
    struct string best = {.chars = s.chars};
    for (size_t i = 0, from = 0; i < s.length; i++)
        if (s.chars[i] == ' ') {
            size_t n = i - from;
            int order = memcmp(s.chars + from, best.chars, n < best.length ? n : best.length);
            if (order > 0 || (order == 0 && n > best.length))
                best = (struct string){.chars = s.chars + from, .length = n};
            from = i + 1;
        }
    return best;
}

static long digest(long h, struct string s) {
    for (size_t i = 0; i < s.length; i++) h = (h * 31 + s.chars[i]) % 1000003;
    return h;
}

int main(void) {
    long words, rounds, sum = 0;
    if (scanf("%ld %ld", &words, &rounds) != 2) return 1;
    for (long r = 0; r < rounds; r++) {
        struct string plain = sentence(words), tight = squeezed(plain);
        struct string text = replaced(tight, "ab", "<ba>");
        sum = digest(digest(sum, text), greatest_word(text));
        free(plain.chars), free(tight.chars), free(text.chars);
    }
    printf("checksum %ld\n", sum);
    return 0;
}
