/* The values of one --vary. */
#pragma once

#include "dsl/cli/command.h"

/* Appends the texts that "a,b,..." or "from:to:count" stands for: at least one, and from a range at
 * most `limit`. Overwrites `text`. An error's message does not name the option. */
tfm_status tfm_expand_values(tfm_host *host, char *text, size_t limit, json_t *values,
                             tfm_error *error);
