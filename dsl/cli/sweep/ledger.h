/* Tracks which runs of a sweep are done and which comes next. One process holds the ledger, and
 * only that process writes files and prints. */
#pragma once

#include "dsl/cli/sweep/journal.h"
#include "runtime/studies/study_files.h"

typedef struct tfm_ledger {
  const tfm_sweep *sweep;
  tfm_folder *folder;
  tfm_journal journal;
  size_t next, done, resumed;
  tfm_status status; /* the first fault, with its error */
  tfm_error error;
  double began, shown; /* seconds, for the progress line */
} tfm_ledger;

/* Locks the folder and reads what is done. Close the ledger whatever the outcome. */
tfm_status tfm_ledger_open(const tfm_sweep *sweep, tfm_ledger *ledger, tfm_error *error);
void tfm_ledger_close(tfm_ledger *ledger);

/* True after a signal or a fault of the machine. The caller then interrupts the runs under way. */
bool tfm_ledger_halted(const tfm_ledger *ledger);

/* False when the sweep has halted or every run has been handed out. */
bool tfm_ledger_next(tfm_ledger *ledger, size_t *run);

/* Records a worker's reply, and frees it. NULL counts as a lack of memory. */
void tfm_ledger_record(tfm_ledger *ledger, char *reply);

/* Writes and prints the results, even of an unfinished sweep, and returns how the sweep ended. */
tfm_status tfm_ledger_finish(tfm_ledger *ledger, tfm_error *error);

/* The writing and printing of tfm_ledger_finish. `ending` and `error` say how the sweep ended.
 * Returns `ending`, unless writing fails or every run has failed. */
tfm_status tfm_ledger_publish(const tfm_ledger *ledger, tfm_status ending, tfm_error *error);
