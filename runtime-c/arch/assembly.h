// Functions written in assembly. Each has its own section, so that the linker can drop it.

#ifndef BCPL_ASSEMBLY_H
#define BCPL_ASSEMBLY_H

#ifdef __thumb__
#define INSTRUCTION_SET ".thumb_func\n"
#else
#define INSTRUCTION_SET ""
#endif

#ifdef __APPLE__

// Mach-O has one section for all code, which the linker cuts at each symbol.
#define ASSEMBLY(name, body)                                                                       \
    __asm__(".text\n.globl _" #name "\n.private_extern _" #name "\n.p2align 2\n"                   \
            "_" #name ":\n" body "\n")

#else

// Defines a weak, hidden function in the named section. The directives are those of ELF.
#define ASSEMBLY_IN(section, name, body)                                                           \
    __asm__(".pushsection " section ",\"ax\",%progbits\n"                                          \
            ".weak " #name "\n.hidden " #name "\n.type " #name ",%function\n"                      \
            ".p2align 2\n" INSTRUCTION_SET #name ":\n" body "\n"                                   \
            ".size " #name ",.-" #name "\n.popsection")

#define ASSEMBLY(name, body) ASSEMBLY_IN(".text." #name, name, body)

#endif

// The body of a stack's outermost function, where debuggers stop unwinding.
#define OUTERMOST(return_address, body)                                                            \
    ".cfi_startproc\n.cfi_undefined " return_address "\n" body "\n.cfi_endproc"

#endif
