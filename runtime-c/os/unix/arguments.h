// The arguments and the environment of a system that gives them as null-terminated lists.

#ifndef BCPL_ARGUMENTS_H
#define BCPL_ARGUMENTS_H

// Either is null if nothing has told the runtime.
char **bcpl_argument_list(void);
char **bcpl_variables(void);

#endif
