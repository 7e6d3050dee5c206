// Memory, arguments, the environment and the clocks.

#include "wasi.h"

enum { LARGEST_STORE = 1 << 30, STACK_CELLS = 6 << 20 };
enum clock { REAL_TIME, MONOTONIC_TIME, PROCESSOR_TIME };
enum { NANOSECONDS_PER_SECOND = 1000000000 };

static word cells;

static int exit_status;
// The monotonic clock's reading when the program began, and the nanoseconds spent in bcpl_delay.
static uint64_t start_time, time_asleep;

// Some hosts, wasmtime among them, treat a higher status as an error in the module.
enum { HIGHEST_STATUS = 125 };

_Noreturn void bcpl_exit(word status) {
    exit_status = status & 0xff;
    wasi_proc_exit(exit_status < HIGHEST_STATUS ? exit_status : HIGHEST_STATUS);
}

void bcpl_die(int signal) {
    bcpl_exit(KILLED_BY_SIGNAL + signal);
}

// A host that can pass on any status asks for it here, once the program has exited.
__attribute__((export_name("bcpl_exit_status"))) int bcpl_exit_status(void) {
    return exit_status;
}

void *bcpl_grow(size_t bytes) {
    size_t first_page = __builtin_wasm_memory_grow(0, (bytes + PAGE_BYTES - 1) / PAGE_BYTES);
    return first_page == SIZE_MAX ? NULL : (void *)(first_page * PAGE_BYTES);
}

typedef int list_sizes(size_t *count, size_t *bytes);
typedef int list_contents(char **list, char *text);

// Fetches the arguments or the environment as a null-terminated list. Fresh memory is zero, which
// supplies the null.
static char **fetch_list(list_sizes *sizes, list_contents *contents) {
    size_t count, bytes;
    if (sizes(&count, &bytes) != 0) return NULL;
    char **list = bcpl_grow((count + 1) * sizeof *list + bytes);
    return list && contents(list, (char *)(list + count + 1)) == 0 ? list : NULL;
}

char **bcpl_variables(void) {
    static char **variables;
    if (!variables) variables = fetch_list(wasi_environ_sizes_get, wasi_environ_get);
    return variables;
}

char **bcpl_argument_list(void) {
    static char **arguments;
    if (!arguments) arguments = fetch_list(wasi_args_sizes_get, wasi_args_get);
    return arguments;
}

static uint64_t read_clock(enum clock clock) {
    uint64_t nanoseconds = 0;
    wasi_clock_time_get((int)clock, NANOSECONDS_PER_MILLISECOND, &nanoseconds);
    return nanoseconds;
}

void *bcpl_store_open(word cell_bytes, word cell_bits) {
    (void)cell_bits;
    start_time = read_clock(MONOTONIC_TIME);
    for (word bytes = LARGEST_STORE; bytes >= PAGE_BYTES; bytes /= 2) {
        void *store = bcpl_grow((size_t)bytes);
        cells = bytes / cell_bytes;
        if (store) return store;
    }
    bcpl_refuse("there is no memory for the store\n");
}

word bcpl_store_cells(void) {
    return cells;
}

word bcpl_store_stack_cells(void) {
    return cells / 4 < STACK_CELLS ? cells / 4 : STACK_CELLS;
}

struct time bcpl_time_of(uint64_t nanoseconds) {
    return (struct time){(int64_t)(nanoseconds / NANOSECONDS_PER_SECOND),
                         (int64_t)(nanoseconds % NANOSECONDS_PER_SECOND)};
}

struct time bcpl_time_now(void) {
    return bcpl_time_of(read_clock(REAL_TIME));
}

// Where the host has no processor clock, this is the time that has passed outside bcpl_delay.
word bcpl_cpu_milliseconds(void) {
    uint64_t used;
    if (wasi_clock_time_get(PROCESSOR_TIME, NANOSECONDS_PER_MILLISECOND, &used) != 0) {
        used = read_clock(MONOTONIC_TIME) - start_time - time_asleep;
    }
    return (word)(used / NANOSECONDS_PER_MILLISECOND);
}

void bcpl_delay(word milliseconds) {
    if (milliseconds <= 0) return;
    struct subscription wanted = {
        .timeout.clock = MONOTONIC_TIME,
        .timeout.nanoseconds = (uint64_t)milliseconds * NANOSECONDS_PER_MILLISECOND,
    };
    struct event event;
    size_t happened;
    uint64_t before = read_clock(MONOTONIC_TIME);
    wasi_poll_oneoff(&wanted, &event, 1, &happened);
    time_asleep += read_clock(MONOTONIC_TIME) - before;
}

// Polls standard input for up to a millisecond. If the host cannot poll it, as for a plain file, it
// counts as ready.
word bcpl_input_ready(void) {
    enum { READABLE = 1 };
    struct subscription wanted[] = {
        {.tag = true, .type = READABLE},
        {.timeout = {.clock = MONOTONIC_TIME, .nanoseconds = NANOSECONDS_PER_MILLISECOND}},
    };
    struct event events[COUNT(wanted)] = {0};
    size_t happened;
    if (wasi_poll_oneoff(wanted, events, COUNT(wanted), &happened) != 0) return true;
    return events[0].tag || events[1].tag;
}
