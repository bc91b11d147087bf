/* A --rows file, whose headings are the params and keys of a case. */
#pragma once

#include "dsl/host/host.h"
#include "dsl/tables/table.h"

/* Spells each heading as the case or `more_names` (NULL, or ended by it) does, and leaves out the
 * columns of remarks with a note on standard error. Any other heading stays as it is. On success,
 * free the records. */
tfm_status tfm_read_rows(tfm_host *host, const tfm_request *request, const char *path,
                         const char *const *more_names, tfm_records *records, tfm_error *error);
