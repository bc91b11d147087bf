/* The help, the man page and the shell completion, all drawn from the option tables. */
#pragma once

#include "dsl/cli/command.h"

#include <stdio.h>

/* Lists the commands if `command` is NULL. */
void tfm_write_help(FILE *out, const tfm_command *command);
void tfm_write_man_page(FILE *out);
void tfm_write_completion(FILE *out);
