/* A process that makes one run after another, so that a crash costs one row and not the sweep. */
#ifndef TFM_WORKER_H
#define TFM_WORKER_H

#include "dsl/cli/sweep/sweep.h"

#include <stdio.h>
#include <sys/types.h>

/* Zero it to begin. */
typedef struct tfm_worker {
  FILE *replies; /* NULL while there is no process */
  size_t run;
  pid_t process;
  bool busy;
} tfm_worker;

/* Does nothing if the process is there already. */
tfm_status tfm_worker_start(tfm_worker *worker, const tfm_sweep *sweep, tfm_error *error);

/* For an idle worker. Starts the process again after a crash. */
tfm_status tfm_worker_assign(tfm_worker *worker, const tfm_sweep *sweep, size_t run,
                             tfm_error *error);

/* What to poll for the reply; -1 when the worker is idle. */
int tfm_worker_descriptor(const tfm_worker *worker);

/* Waits for the reply, or makes one up for a crash. The caller frees it; NULL without memory. */
char *tfm_worker_collect(tfm_worker *worker);

/* Asks a busy worker to stop at its next step. It still replies. */
void tfm_worker_interrupt(const tfm_worker *worker);

/* Ends the process and waits for it. */
void tfm_worker_dismiss(tfm_worker *worker);

#endif
