// Lets guest.b call a C function whose address it has been given.

#include <stdint.h>

intptr_t call_back(intptr_t (*function)(intptr_t), intptr_t argument) {
    return function(argument);
}
