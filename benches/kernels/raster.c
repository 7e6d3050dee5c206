/* Draws lines and filled boxes into a byte bitmap. The pen's state is in statics, and a display
   list holds the addresses of those that its entries set.
   Input: frames, width. */

#include <stdio.h>
#include <stdlib.h>

enum kind { SET = 1, LINE, BOX };
struct entry {
    struct entry *link;
    enum kind kind;
    union {
        long a;
        long *variable;
    };
    long b;
};

static unsigned char *canvas;
static long width, height, penx, peny, colour, left, top, right, bottom, plotted, seed = 1;
static struct entry *display, **tail = &display;

static long readn(void) {
    long n;
    if (scanf("%ld", &n) != 1) exit(1);
    return n;
}

static long choice(long n) {
    seed = (seed * 1103 + 12345) & 0xFFFFF;
    return (seed >> 6) % n;
}

static void plot(long x, long y) {
    if (left <= x && x <= right && top <= y && y <= bottom) {
        canvas[y * width + x] = colour;
        plotted++;
    }
}

static void line(long x, long y) {
    long dx = labs(x - penx), dy = -labs(y - peny);
    long sx = penx < x ? 1 : -1, sy = peny < y ? 1 : -1;
    long error = dx + dy;
    while (penx != x || peny != y) {
        long twice = 2 * error;
        plot(penx, peny);
        if (twice >= dy) error += dy, penx += sx;
        if (twice <= dx) error += dx, peny += sy;
    }
}

static void box(long w, long h) {
    for (long y = peny, last_y = peny + h; y <= last_y; y++)
        for (long x = penx, last_x = penx + w; x <= last_x; x++) plot(x, y);
}

static void add(struct entry contents) {
    struct entry *entry = malloc(sizeof *entry);
    *entry = contents;
    *tail = entry;
    tail = &entry->link;
}

static void set(long *variable, long value) {
    add((struct entry){NULL, SET, .variable = variable, value});
}

static void draw(long shade) {
    for (struct entry *entry = display; entry; entry = entry->link) switch (entry->kind) {
        case SET: *entry->variable = entry->b + shade; break;
        case LINE: line(entry->a, entry->b); break;
        case BOX: box(entry->a, entry->b);
        }
}

int main(void) {
    long frames = readn(), sum = 0;
    width = readn(), height = 256;
    canvas = calloc(width, height);
    right = width - 1, bottom = height - 1;
    for (long i = 1; i <= 200; i++) {
        long x = choice(width);
        long y = choice(height);
        set(&colour, choice(200));
        if (i % 50 == 0) {
            set(&left, choice(20));
            set(&top, choice(20));
        }
        add((struct entry){NULL, LINE, .a = x, y});
        if (i % 4 == 0) add((struct entry){NULL, BOX, .a = 10 + x % 50, 10 + y % 50});
    }
    for (long frame = 1; frame <= frames; frame++) {
        draw(frame & 7);
        sum = (sum * 31 + canvas[frame * 977 % (width * height)] + plotted) % 1000003;
        plotted = 0;
    }
    printf("checksum %ld\n", sum);
    return 0;
}
