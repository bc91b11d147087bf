/* The values of one --vary. */
#ifndef TFM_VALUES_H
#define TFM_VALUES_H

#include "dsl/cli/command.h"

/* Appends the texts that "a,b,..." or "from:to:count" stands for: at least one, and from a range at
 * most `limit`. Overwrites `text`. An error's message does not name the option. */
tfm_status tfm_expand_values(tfm_host *host, char *text, size_t limit, json_t *values,
                             tfm_error *error);

#endif
