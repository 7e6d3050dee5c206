// Multiplication on an AVR, keeping the low half of the product.
//
// These are the only routines that use MUL. LLVM leaves that instruction's result in r0 for as long
// as it likes, and meanwhile borrows r0 to reach the far end of a large frame. So all other code is
// compiled as if for a chip with no multiplier, and calls these.

#include "arch/assembly.h"

// Multiplies two registers, given by number, into r1:r0. The assembler has also been told that
// there is no MUL, so this spells out its bits: 1001 11rd dddd rrrr.
#define MUL(d, r) ".short 0x9C00 | (" #r " & 16) << 5 | " #d " << 4 | (" #r " & 15)\n"

// Each routine ends by clearing r1, which compiled code expects to hold zero.

// r24 = r24 * r22
ASSEMBLY(__mulqi3, MUL(24, 22) "mov r24, r0\nclr r1\nret");

// r25:r24 = r25:r24 * r23:r22
ASSEMBLY(__mulhi3,
         MUL(24, 22) "movw r18, r0\n"
         MUL(24, 23) "add r19, r0\n"
         MUL(25, 22) "add r19, r0\n"
         "movw r24, r18\nclr r1\nret");

// r25:r22 = r25:r22 * r21:r18. The sum grows in r31, r30, r27 and r26. CLR leaves the carry alone.
ASSEMBLY(__mulsi3,
         MUL(22, 18) "movw r26, r0\n"
         MUL(22, 20) "movw r30, r0\n"
         MUL(23, 19) "add r30, r0\nadc r31, r1\n"
         MUL(24, 18) "add r30, r0\nadc r31, r1\n"
         MUL(22, 21) "add r31, r0\n"
         MUL(23, 20) "add r31, r0\n"
         MUL(24, 19) "add r31, r0\n"
         MUL(25, 18) "add r31, r0\n"
         MUL(22, 19) "add r27, r0\nadc r30, r1\nclr r1\nadc r31, r1\n"
         MUL(23, 18) "add r27, r0\nadc r30, r1\nclr r1\nadc r31, r1\n"
         "movw r22, r26\nmovw r24, r30\nret");
