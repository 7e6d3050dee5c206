// Coroutines' stacks, in memory that the library takes from the heap. A handle is the word address
// of a context, which lies just above its stack.

#include "board/board.h"

// The reserve is for unchecked calls, an interrupt, and the report of a fault.
enum { STACK_RESERVE = 384, SPARE_BYTES = 96 };
// The size that a program asks for is meant to cover both vectors and calls, and the library has
// already given all of it to vectors. Calls get a native stack as well. On a small board that must
// be modest, or there would be room for only two or three coroutines.
enum { AMPLE_HEAP_BYTES = 32 << 10, AMPLE_BYTES_PER_CELL = 8, CRAMPED_BYTES_PER_CELL = 1 };

struct context {
    void *stack_pointer;
    struct bcpl_frame *frames;
    char *stack_limit;
};

static struct context main_context;
static struct context *running = &main_context;

// Restores the running coroutine's backtrace frames and stack limit, just after a switch.
static void arrive(void) {
    bcpl_frames = running->frames;
    bcpl_stack_limit = running->stack_limit;
}

// The first function on a new coroutine's stack.
static void bcpl_begin_coroutine(void) {
    arrive();
    bcpl_coroutine();
}

word bcpl_context_bytes(word cells) {
    bool is_cramped = (uintptr_t)bcpl_heap_end - (uintptr_t)bcpl_heap_start < AMPLE_HEAP_BYTES;
    word bytes_per_cell = is_cramped ? CRAMPED_BYTES_PER_CELL : AMPLE_BYTES_PER_CELL;
    word most = INTPTR_MAX / 2 / AMPLE_BYTES_PER_CELL;
    word bytes = (cells < 0 ? 0 : cells < most ? cells : most) * bytes_per_cell;
    return (bytes & -(word)sizeof(word)) + STACK_RESERVE + SPARE_BYTES;
}

word bcpl_context_create(word cells, void *memory) {
    struct context *context = (struct context *)((char *)memory + bcpl_context_bytes(cells)) - 1;
    context->stack_pointer = bcpl_prepare_stack((char *)context, bcpl_begin_coroutine);
    context->frames = NULL;
    context->stack_limit = (char *)memory + STACK_RESERVE;
    return (word)((uintptr_t)context / sizeof(word));
}

void bcpl_context_delete(word handle) {
    (void)handle;
}

void bcpl_context_switch(word handle) {
    struct context *from = running;
    struct context *to = handle ? (void *)((uintptr_t)handle * sizeof(word)) : &main_context;
    if (from == to) return;
    from->frames = bcpl_frames;
    from->stack_limit = bcpl_stack_limit;
    running = to;
    // Meanwhile an interrupt handler must not compare one stack with the other's limit.
    bcpl_stack_limit = NULL;
    bcpl_swap_stacks(&from->stack_pointer, to->stack_pointer);
    arrive();
}
