/* sweep.journal, from which a sweep resumes: a line that identifies the sweep, and then one line
 * with the reply of each run that is done. */
#pragma once

#include "dsl/cli/sweep/sweep.h"

#include <stdio.h>
#include <time.h>

/* Where a run's line lies in the file. The rows stay there, since 100,000 would fill the memory. */
typedef struct tfm_journal_entry {
  off_t start;
  size_t size; /* 0 where the run is not done */
  bool failed, began, warned;
} tfm_journal_entry;

typedef struct tfm_journal {
  char *path;
  FILE *file;
  time_t synced;
  tfm_journal_entry *entries; /* one for each run */
  const char *notice;         /* a warning about the rows that were read back, or NULL */
} tfm_journal;

/* The sweep's folder must be locked. When resuming it finds the runs that are done; otherwise it
 * begins anew. Close the journal whatever the outcome. */
tfm_status tfm_journal_open(const tfm_sweep *sweep, tfm_journal *journal, tfm_error *error);
void tfm_journal_close(tfm_journal *journal);

/* Appends the reply `line`, which holds the run's `row`. It survives a kill at once, and a power
 * cut after a few seconds. */
tfm_status tfm_journal_add(tfm_journal *journal, size_t run, const json_t *row, const char *line,
                           tfm_error *error);

/* Reads back the row of a run that is done; NULL if that fails. The caller releases it. */
json_t *tfm_journal_row(const tfm_journal *journal, size_t run);
