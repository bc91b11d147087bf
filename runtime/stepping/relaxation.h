#pragma once

#include "runtime/core/system.h"

typedef struct tfm_relaxation {
  double residual; /* energy less what the budget says, after the last step */
  double factor;   /* the last step's */
  long failures;   /* steps that had no such factor */
} tfm_relaxation;

/* Scales the step from `earlier` to `state`, and gives the factor. `landing` is for a step that
 * ends on an output or on a corner of a signal. */
double tfm_relax(tfm_relaxation *relaxation, tfm_system *system, N_Vector earlier, N_Vector state,
                 bool landing);
