// Ordinary C, which uses a little of each part of the standard library through the system's own
// headers. What it prints is the same on every system.

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static _Thread_local int calls = 40;
static jmp_buf escape;

static int compare(const void *a, const void *b) {
    return *(const char *)a - *(const char *)b;
}

static void use_text(int two) {
    char text[8], *copy = strdup("bcpl");
    int length = snprintf(text, sizeof text, "%zu %s", (size_t)two, "truncated");
    qsort(copy, strlen(copy), 1, compare);
    printf("%d [%s] %c %d\n", length, text, toupper(copy[two]), isdigit(text[0]) != 0);
    sprintf(text, "%s!", copy);
    puts(strcat(text, copy + two));
    free(copy);
}

static void use_numbers(int two) {
    long long large;
    double small;
    int count = sscanf("12345678901 0.5", "%lld %lf", &large, &small);
    fprintf(stdout, "%d %lld %e %g\n", count, large, small, strtod("1e3", NULL));
    printf("%g %g %.3f %ld\n", exp2(two), log2(two), sinf((float)two), lround(two + small));
    errno = 0;
    strtoll("99999999999999999999", NULL, 10);
    printf("%d\n", errno == ERANGE);
}

static void use_time(int two) {
    char text[16];
    time_t moment = two * 86400;
    strftime(text, sizeof text, "%Y-%m-%d", gmtime(&moment));
    printf("%s %d\n", text, difftime(time(NULL), moment) > 0);
}

static void say_goodbye(void) {
    puts("goodbye");
}

int tour(int two) {
    assert(two == 2);
    atexit(say_goodbye);
    use_text(two);
    use_numbers(two);
    use_time(two);
    if (!setjmp(escape)) longjmp(escape, 1);
    return calls += two;
}
