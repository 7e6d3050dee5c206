// The RP2040's second stage. The boot ROM copies the first 256 bytes of flash to RAM, checks their
// CRC, and runs them. The compiler copies this code there, so it must need no relocation.

#include "arch/assembly.h"

// It makes the flash readable in place with the plain read command, which every chip has, and then
// starts the program as reset would. The ROM calls it with a link register of 0; any other caller
// wants only the flash back.
ASSEMBLY(bcpl_second_stage,
         "ldr r3, =0x18000000\n"                    // The serial interface
         "movs r1, #0; str r1, [r3, #0x08]\n"       // is disabled while it changes.
         "str r1, [r3, #0x04]\n"                    // One frame for each read,
         "movs r1, #4; str r1, [r3, #0x14]\n"       // at a quarter of the system clock,
         "ldr r1, =0x001F0300; str r1, [r3]\n"      // of 32 bits, as from an EEPROM,
         "ldr r1, =0x03000218; movs r2, #0xF4\n"    // with command 3 and 24 bits of address.
         "str r1, [r3, r2]\n"
         "movs r1, #1; str r1, [r3, #0x08]\n"
         "mov r0, lr; cmp r0, #0; beq 1f; bx lr\n"
         "1: ldr r0, =0x10000100; ldr r1, =0xE000ED08; str r0, [r1]\n"
         "ldm r0, {r0, r1}; msr msp, r0; bx r1\n"
         ".ltorg");
