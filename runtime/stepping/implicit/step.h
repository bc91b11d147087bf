/* One implicit step of a solver, shortened until it succeeds. */
#pragma once

#include "runtime/stepping/run_state.h"

/* Readies Newton's method for the solver's present method, if that needs it. */
tfm_status tfm_prepare_newton(tfm_solver *solver, tfm_error *error);

/* Takes the clock's planned step, or a shorter one, and notes that in the clock and in `limit`.
 * The state is then sound but not settled. After a failure it is as it was. */
tfm_status tfm_take_implicit_step(tfm_solver *solver, tfm_limit *limit, tfm_error *error);

/* Once the step has settled, which may have changed its state. */
void tfm_end_implicit_step(tfm_solver *solver, bool state_was_changed);
