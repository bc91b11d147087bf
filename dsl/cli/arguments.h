/* Reading a command line against the commands' option tables. */
#pragma once

#include "dsl/cli/options.h"

/* `line` starts with the program's name, ends with NULL and must outlive the arguments. Free them
 * whatever the outcome. */
tfm_status tfm_arguments_parse(char *const *line, tfm_arguments *arguments, tfm_error *error);
void tfm_arguments_free(tfm_arguments *arguments);
