/* The files of a run, kept so that a kill at any moment leaves something to resume.
 *
 * A checkpoint marks how far solution.nc and history.csv reached, and is written after them. What
 * they hold past that mark is dropped on resuming, and computed again. */
#pragma once

#include "runtime/results/checkpoint.h"
#include "runtime/results/history.h"
#include "runtime/results/plan.h"
#include "runtime/results/solution.h"

/* What the files are known to hold. */
typedef struct tfm_extent {
  size_t frames;
  tfm_headline last;
  long long solution_bytes, history_bytes;
  uint64_t solution_checksum, history_checksum;
} tfm_extent;

typedef struct tfm_recorder {
  const tfm_case *setup;
  tfm_solver *solver;
  tfm_folder *folder;
  json_t *settings;
  tfm_contents *contents;
  tfm_solution solution;
  tfm_history history;
  tfm_headline latest; /* of the last frame appended */
  tfm_extent flushed;
  bool stale_origin; /* a resumed solution.nc names another title, text or overrides */
  char notice[256];  /* for the user, or empty */
} tfm_recorder;

/* Locks the folder and checks that it has room and nothing in the way. Changes no result. Close
 * the recorder whatever the status. */
tfm_status tfm_recorder_open(tfm_recorder *recorder, const char *path, const tfm_case *setup,
                             tfm_solver *solver, tfm_contents *contents, const tfm_plan *plan,
                             tfm_error *error);

/* Checks the checkpoint against the case and the files, and restores the solver and `flushed` from
 * it. Changes no result. */
tfm_status tfm_recorder_recall(tfm_recorder *recorder, const tfm_plan *plan, tfm_error *error);

/* Makes the files anew, or cuts them back to what was recalled. */
tfm_status tfm_recorder_begin(tfm_recorder *recorder, tfm_error *error);

tfm_status tfm_recorder_append(tfm_recorder *recorder, const tfm_frame *frame, tfm_error *error);
tfm_status tfm_recorder_flush(tfm_recorder *recorder, tfm_error *error);

/* Flushes as far as the disk, if the folder is durable. */
tfm_status tfm_recorder_sync(tfm_recorder *recorder, tfm_error *error);

/* Syncs, then saves the solver's present state. */
tfm_status tfm_recorder_checkpoint(tfm_recorder *recorder, tfm_error *error);

/* Closes the two files. If a write has failed, cuts them back to their last flush. */
void tfm_recorder_end(tfm_recorder *recorder, bool write_failed);
void tfm_recorder_close(tfm_recorder *recorder);
