// Calls the BCPL procedures in primes.b.

#include <inttypes.h>
#include <stdio.h>

#include "libprimes.h"

int main(void) {
    printf("%" PRIdMAX " primes up to a million\n", (intmax_t)count_primes(1000000));

    // A number has fewer factors than bits. Static data has an address that suits any cell width.
    static bcpl_cell factors[BCPL_CELL_BITS];
    bcpl_cell count = factorise(1969 * 1979, bcpl_address(factors));
    printf("The largest factor is %" PRIdMAX ", in ", (intmax_t)factors[count - 1]);

    // BCPL has its own buffers, which it flushes before it returns. C must flush before it calls.
    fflush(stdout);
    write_product(bcpl_address(factors), count);
    return 0;
}
