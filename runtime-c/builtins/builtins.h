// Routines that LLVM calls for what a processor cannot do in line.
//
// All are weak, so that a user's own libgcc or C library takes their place. Each is defined under
// libgcc's name, with aliases for the Arm and MSP430 ABIs.

#ifndef BCPL_BUILTINS_H
#define BCPL_BUILTINS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "arch/assembly.h"

#define BUILTIN __attribute__((weak))

// The indirection expands `name` and `routine` first, if they are macros.
#define ALIAS(name, routine) ALIAS_EXPANDED(name, routine)
#define ALIAS_EXPANDED(name, routine)                                                              \
    extern __typeof__(routine) name __attribute__((weak, alias(#routine)))
#define NO_ALIAS _Static_assert(true, "")

#ifdef __arm__
#define ARM_ALIAS(name, routine) ALIAS(name, routine)
#else
#define ARM_ALIAS(name, routine) NO_ALIAS
#endif

#ifdef __MSP430__
#define MSP430_ALIAS(name, routine) ALIAS(name, routine)
// For a routine of two 64-bit operands, which the ABI passes in R8-R11 and R12-R15. C expects
// them in R12-R15 and on the stack.
#define MSP430_WIDE_ALIAS(name, routine) MSP430_WIDE_EXPANDED(name, routine)
#define MSP430_WIDE_EXPANDED(name, routine)                                                        \
    ASSEMBLY(name, "push r15\npush r14\npush r13\npush r12\n"                                     \
                   "mov r8, r12\nmov r9, r13\nmov r10, r14\nmov r11, r15\n"                       \
                   "call #" #routine "\nadd #8, r1\nret")
#else
#define MSP430_ALIAS(name, routine) NO_ALIAS
#define MSP430_WIDE_ALIAS(name, routine) NO_ALIAS
#endif

// WebAssembly has 32-bit pointers, but 64-bit arithmetic.
#if __SIZEOF_POINTER__ == 8 || defined(__wasm__)
#define HAS_64_BIT_ARITHMETIC
typedef __int128 int128_t;
typedef unsigned __int128 uint128_t;
#endif

#if defined(__arm__) || defined(__MSP430__) || defined(__AVR__) ||                                 \
    (defined(__riscv) && __riscv_xlen == 32)
#define NEEDS_SOFT_FLOAT
#endif

#endif
