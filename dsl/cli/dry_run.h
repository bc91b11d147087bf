/* Sets a run up as far as its first step, to get its refusals and warnings without solving. */
#pragma once

#include "dsl/cli/command.h"
#include "runtime/results/plan.h"

typedef struct tfm_dry_run {
  tfm_host *host;
  tfm_prepared prepared;
  tfm_solver *solver;
  tfm_plan plan;
  json_t *summary; /* the common keys, with the warnings */
} tfm_dry_run;

/* Prints the warnings and touches no results. Free it whatever the outcome. */
tfm_status tfm_dry_run_make(const tfm_arguments *arguments, const char *command,
                            tfm_dry_run *dry_run, tfm_error *error);
void tfm_dry_run_free(tfm_dry_run *dry_run);
