/* A sweep as its command line defines it, and how one of its runs is made. */
#pragma once

#include "dsl/cli/sweep/axes.h"

#include <stdint.h>

/* Hashes of all that the rows depend on. They must match on resuming, and between MPI ranks. */
typedef struct tfm_sweep_identity {
  uint64_t version, text, overrides, values, settings;
} tfm_sweep_identity;

typedef struct tfm_sweep {
  const tfm_arguments *arguments;
  tfm_host *host;
  tfm_axes axes;
  bool keep_results, resume;
  tfm_sweep_identity identity;
  json_t *summary; /* the common keys */
} tfm_sweep;

/* Refuses a sweep of which no run could start. Writes nothing. Close it whatever the outcome. */
tfm_status tfm_sweep_open(const tfm_arguments *arguments, tfm_sweep *sweep, tfm_error *error);
void tfm_sweep_close(tfm_sweep *sweep);

tfm_status tfm_sweep_load(const tfm_sweep *sweep, size_t run, tfm_loaded **loaded,
                          tfm_error *error);

/* A reply is one line of JSON, without its line end: `run`, perhaps a `notice`, and one of
 *   row     what the run gave, whether it finished or failed
 *   fault   what is wrong with the machine
 *   signal  what stopped the run
 * These functions give a reply for the caller to free, or NULL without memory. */
char *tfm_sweep_run(const tfm_sweep *sweep, size_t run);
char *tfm_failed_reply(size_t run, const char *reason);
char *tfm_fault_reply(size_t run, const char *fault);
