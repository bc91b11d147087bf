/* A process that makes one run after another, so that a crash costs one row and not the sweep. */
#pragma once

#include "dsl/cli/sweep/sweep.h"

#include <stdatomic.h>
#include <sys/types.h>

/* Runs that workers take for themselves, without waiting for their parent. */
typedef struct tfm_queue {
  atomic_size_t next;
  size_t count;
  size_t runs[];
} tfm_queue;

/* Zeroed, and shared with later workers. NULL without memory. Release it with munmap. */
void *tfm_shared_memory(size_t size);

/* A zeroed worker is idle and has no process yet. */
typedef struct tfm_worker {
  size_t *run;   /* the run that it took last, in shared memory */
  pid_t process; /* 0 while there is none */
  int channel;
  bool busy, has_queue;
} tfm_worker;

/* Forks the process, unless it exists. Given a queue in shared memory, the worker is busy until the
 * queue is empty. Given NULL, it waits for tfm_worker_assign. */
tfm_status tfm_worker_start(tfm_worker *worker, const tfm_sweep *sweep, tfm_queue *queue,
                            tfm_error *error);

/* For an idle worker without a queue. Starts the process again after a crash. */
tfm_status tfm_worker_assign(tfm_worker *worker, const tfm_sweep *sweep, size_t run,
                             tfm_error *error);

/* What to poll for a reply or for the worker's end; -1 when it is idle. */
int tfm_worker_descriptor(const tfm_worker *worker);

/* Takes a waiting reply, or builds one if the process has crashed. False if there is none. The
 * caller frees `*reply`, which is NULL without memory. */
bool tfm_worker_collect(tfm_worker *worker, char **reply);

/* Asks a busy worker to stop at its next step. It still replies. */
void tfm_worker_interrupt(const tfm_worker *worker);

/* Ends the process and waits for it. */
void tfm_worker_dismiss(tfm_worker *worker);
