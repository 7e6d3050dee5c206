// The entry point of an executable on the host.

#include "os/linux/linux.h"

int main(int count, char **arguments) {
    (void)count;
    bcpl_arguments = arguments;
    bcpl_run_program(bcpl_resource_limit(ADDRESS_SPACE_BYTES));
}
