/* The one door to all that only earlier releases' structs, generated code and files need. */
#pragma once

#include "runtime/core/system.h"

#include <jansson.h>

/* A program's case and kernels, as the runtime expects them today. */
typedef struct tfm_upgraded {
  tfm_kernels own_kernels; /* first, so that their routines find the rest */
  tfm_model model;
  tfm_case setup;
  const tfm_kernels *kernels; /* the program's, or for an earlier version `own_kernels` */
  tfm_parameter *parameters;
  tfm_named_signal *signals;
  tfm_quantity *signal_rows;
  /* Of a network: its ducts, and each one's case and then the junctions'. */
  tfm_named_duct *ducts;
  struct tfm_upgraded **parts;
} tfm_upgraded;

/* Refuses kernels that do not suit the case's ends. Destroy the result whatever the status. */
tfm_status tfm_upgrade(const tfm_case *setup, const tfm_kernels *kernels, tfm_upgraded **upgraded,
                       tfm_error *error);
void tfm_upgraded_destroy(tfm_upgraded *upgraded);

/* A parameter or a signal that has a member of its own in tfm_case. */
typedef struct tfm_released_input {
  const char *name; /* in a model's table */
  const char *path; /* in C */
  size_t offset;
} tfm_released_input;

/* The last of each has no name. */
extern const tfm_released_input tfm_released_parameters[], tfm_released_signals[];

bool tfm_is_released(const tfm_released_input *inputs, const char *name);

/* Turns the header of a format 1 checkpoint into today's, as far as it has what that needs. */
void tfm_migrate_checkpoint_1(json_t *header);

/* Release 1.0's kernels have no Jacobian. Differences of their rates stand in for it in the steady
 * start, where the numbers of the whole duct do not change. */
typedef struct tfm_differences tfm_differences;

/* Gives the description, which has no routines. NULL without memory. */
tfm_differences *tfm_differences_create(tfm_system *system, const tfm_jacobian **jacobian);
void tfm_differences_destroy(tfm_differences *work);

/* Does what a Jacobian's `evaluate` would. */
void tfm_differences_take(tfm_differences *work, double *state, double *scratch, double **partials);
