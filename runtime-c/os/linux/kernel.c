// The instruction that enters the kernel, for each processor.

#include "kernel.h"

#include "arch/assembly.h"

#if defined(__x86_64__)
ASSEMBLY(bcpl_system_call,
         "mov %edi, %eax; mov %rsi, %rdi; mov %rdx, %rsi; mov %rcx, %rdx\n"
         "mov %r8, %r10; mov %r9, %r8; xor %r9d, %r9d\n"
         "syscall; ret");
#elif defined(__i386__)
ASSEMBLY(bcpl_system_call,
         "push %ebp; push %edi; push %esi; push %ebx\n"
         "mov 20(%esp), %eax; mov 24(%esp), %ebx; mov 28(%esp), %ecx; mov 32(%esp), %edx\n"
         "mov 36(%esp), %esi; mov 40(%esp), %edi; xor %ebp, %ebp\n"
         "int $0x80\n"
         "pop %ebx; pop %esi; pop %edi; pop %ebp; ret");
#elif defined(__aarch64__)
ASSEMBLY(bcpl_system_call,
         "mov w8, w0; mov x0, x1; mov x1, x2; mov x2, x3; mov x3, x4; mov x4, x5; mov x5, xzr\n"
         "svc 0; ret");
#elif defined(__arm__)
ASSEMBLY(bcpl_system_call,
         "push {r4, r5, r7, lr}\n"
         "mov r7, r0; mov r0, r1; mov r1, r2; mov r2, r3\n"
         "ldr r3, [sp, #16]; ldr r4, [sp, #20]; mov r5, #0\n"
         "svc #0; pop {r4, r5, r7, pc}");
#elif defined(__riscv)
ASSEMBLY(bcpl_system_call,
         "mv a7, a0; mv a0, a1; mv a1, a2; mv a2, a3; mv a3, a4; mv a4, a5; li a5, 0\n"
         "ecall; ret");
#elif defined(__s390x__)
ASSEMBLY(bcpl_system_call,
         "stmg %r6, %r7, 48(%r15)\n"
         "lgr %r1, %r2; lgr %r2, %r3; lgr %r3, %r4; lgr %r4, %r5; lgr %r5, %r6\n"
         "lg %r6, 160(%r15); lghi %r7, 0\n"
         "svc 0; lmg %r6, %r7, 48(%r15); br %r14");
#else
#error "no system calls for this processor"
#endif
