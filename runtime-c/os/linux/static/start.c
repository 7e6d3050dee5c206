// The entry point of an executable that has no C library.

#include "arch/assembly.h"
#include "os/linux/linux.h"

// Each passes the kernel's stack pointer to bcpl_start.
#if defined(__x86_64__)
ASSEMBLY(_start, "mov %rsp, %rdi; call bcpl_start");
#elif defined(__i386__)
ASSEMBLY(_start, "mov %esp, %eax; and $-16, %esp; sub $12, %esp; push %eax; call bcpl_start");
#elif defined(__aarch64__)
ASSEMBLY(_start, "mov x0, sp; b bcpl_start");
#elif defined(__arm__)
ASSEMBLY(_start, "mov r0, sp; b bcpl_start");
#elif defined(__riscv)
ASSEMBLY(_start, "mv a0, sp; tail bcpl_start");
#elif defined(__s390x__)
ASSEMBLY(_start, "lgr %r2, %r15; aghi %r15, -160; jg bcpl_start");
#endif

// The linker defines these, around the constructors of any C objects.
extern void (*const __init_array_start[])(void), (*const __init_array_end[])(void);

// Under --pie, relocate.c takes the place of this.
__attribute__((weak)) void bcpl_relocate(void) {}

// The stack holds the number of arguments, the arguments, a null, then the environment.
__attribute__((noinline)) static _Noreturn void start_relocated(word *stack) {
    bcpl_arguments = (char **)(stack + 1);
    for (void (*const *run)(void) = __init_array_start; run < __init_array_end; run++) (*run)();
    bcpl_run_program(bcpl_resource_limit(ADDRESS_SPACE_BYTES));
}

// Nothing here may read a pointer, because none is right until the first call has returned.
_Noreturn void bcpl_start(word *stack) {
    bcpl_relocate();
    start_relocated(stack);
}
