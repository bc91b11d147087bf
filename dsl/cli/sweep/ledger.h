/* Which runs of a sweep are done and which comes next. Its one keeper writes and prints. */
#ifndef TFM_LEDGER_H
#define TFM_LEDGER_H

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

/* After a signal or a fault of the machine, the runs under way should be interrupted. */
bool tfm_ledger_halted(const tfm_ledger *ledger);

/* False when the sweep has halted or every run has been handed out. */
bool tfm_ledger_next(tfm_ledger *ledger, size_t *run);

/* Takes in a reply, and frees it. NULL counts as a lack of memory. */
void tfm_ledger_record(tfm_ledger *ledger, char *reply);

/* Writes and shows the results, whole or not, and says how the sweep ended. */
tfm_status tfm_ledger_finish(tfm_ledger *ledger, tfm_error *error);

#endif
