/* What surrounds every command: its errors, its standard output and its exit status. */
#pragma once

#include "dsl/cli/arguments.h"

/* Carries out a command line that starts with the program's name, and gives the exit status. */
int tfm_dispatch(char *const *line);

/* Makes a closed pipe or a limit on file size an error of the write, and not a fatal signal. */
void tfm_survive_failed_writes(void);

/* Reports a failure, makes sure that standard output was written, and gives the exit status. */
int tfm_conclude(const tfm_arguments *arguments, tfm_status status, const tfm_error *error);
