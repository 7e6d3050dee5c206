// Coroutines' stacks, in memory that the library takes from the heap. A handle is the word address
// of a context, which lies just above its stack.

#include "board/board.h"

// The reserve is for unchecked calls, an interrupt, and the report of a fault.
enum { BYTES_PER_CELL = 4, STACK_RESERVE = 448, SPARE_BYTES = 128 };

struct context {
    void *stack_pointer;
    struct bcpl_frame *frames;
    char *stack_limit;
};

static struct context main_context;
static struct context *running = &main_context;

static void arrive(void) {
    bcpl_frames = running->frames;
    bcpl_stack_limit = running->stack_limit;
}

static void begin(void) {
    arrive();
    bcpl_coroutine();
}

word bcpl_context_bytes(word cells) {
    word most = INTPTR_MAX / 2 / BYTES_PER_CELL;
    return (cells < 0 ? 0 : cells < most ? cells : most) * BYTES_PER_CELL + STACK_RESERVE + SPARE_BYTES;
}

word bcpl_context_create(word cells, void *memory) {
    struct context *context = (struct context *)((char *)memory + bcpl_context_bytes(cells)) - 1;
    context->stack_pointer = bcpl_prepare_stack((char *)context, begin);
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
