/* Follows a network in time from a state, with the signals held, on a solver of its own. In loops
 * with two phases, a branch may stall, fill or turn, and Newton's method cannot foresee which. */
#pragma once

#include "runtime/core/spot.h"
#include "runtime/stepping/run_state.h"

typedef struct tfm_rehearsal {
  tfm_solver *solver;
  bool has_ended; /* no further spell would change anything */
  /* Over the last spell, of the duct whose mean hold-up or pressure has changed most. */
  size_t duct;
  double range;             /* of its mean hold-up, or of its pressure as a part of itself */
  bool of_pressure, swings; /* the second: to and fro, and not one way */
  double duration;
} tfm_rehearsal;

/* Destroy its solver whatever the status. */
tfm_status tfm_rehearsal_begin(const tfm_solver *solver, const double *state,
                               tfm_rehearsal *rehearsal, tfm_error *error);

/* Takes these steps, and gives `state` the fields that they lead to. */
tfm_status tfm_rehearse(tfm_rehearsal *rehearsal, long steps, double *state, tfm_error *error);
