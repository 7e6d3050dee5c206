// What compilers for Windows expect a runtime to define.

// A function with a large frame first calls this with the frame's size in rax. It touches each page
// in turn, because Windows grows a stack only a page at a time. Every register is kept.
__asm__(".text\n.globl ___chkstk_ms\n.globl __chkstk\n___chkstk_ms:\n__chkstk:\n"
        "push %rcx; push %rax; lea 24(%rsp), %rcx\n"
        "1: cmp $4096, %rax; jbe 2f\n"
        "sub $4096, %rcx; test %rcx, (%rcx); sub $4096, %rax; jmp 1b\n"
        "2: sub %rax, %rcx; test %rcx, (%rcx)\n"
        "pop %rax; pop %rcx; ret");

// Code for Microsoft's ABI names this if it uses floating point.
int _fltused;
