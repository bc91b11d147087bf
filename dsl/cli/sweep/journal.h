/* The replies of a sweep, one a line under a heading that identifies it. */
#ifndef TFM_JOURNAL_H
#define TFM_JOURNAL_H

#include "dsl/cli/sweep/sweep.h"

#include <stdio.h>
#include <time.h>

typedef struct tfm_journal {
  char *path;
  FILE *file;
  time_t synced;
} tfm_journal;

/* The sweep's folder must be locked. When resuming it fills `rows`, which has a place for each
 * run; otherwise it begins anew. Close the journal whatever the outcome. */
tfm_status tfm_journal_open(const tfm_sweep *sweep, tfm_journal *journal, json_t **rows,
                            tfm_error *error);
void tfm_journal_close(tfm_journal *journal);

/* Safe from a kill at once, and from a power cut within a few seconds. */
tfm_status tfm_journal_add(tfm_journal *journal, const char *line, tfm_error *error);

#endif
