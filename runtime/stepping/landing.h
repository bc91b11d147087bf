/* Plans a step so that it lands on the next output, or on a signal's next corner. */
#pragma once

#include "runtime/stepping/run_state.h"

#include <float.h>
#include <math.h>

/* Sets the clock's target and the step's length. */
void tfm_plan_step(tfm_solver *solver, double until);

/* What sets the length of the planned step. */
tfm_limit tfm_limit_of_plan(const tfm_solver *solver, double until);

static inline bool tfm_is_close(double time, double target, double step) {
  return time >= target - 1e-9 * step - 8 * DBL_EPSILON * fabs(target);
}
