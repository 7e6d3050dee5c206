// Copies an argument or a variable for the program.

#include "arguments.h"
#include "common/common.h"

word bcpl_argument(word index, char *buffer, word size) {
    char **argument = bcpl_argument_list();
    if (index < 0 || !argument) return -1;
    for (; index > 0 && *argument; index--) argument++;
    return bcpl_copy_text(*argument, buffer, size);
}

word bcpl_environment(const char *name, char *buffer, word size) {
    return bcpl_copy_text(bcpl_find_variable(bcpl_variables(), name), buffer, size);
}
