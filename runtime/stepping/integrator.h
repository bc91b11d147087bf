#pragma once

#include "runtime/stepping/arkode.h"

#include <twofluid/solver.h>

/* From the solver's present state. */
tfm_status tfm_start_integrator(tfm_solver *solver, tfm_error *error);

/* Of the whole run. */
tfm_arkode_counts tfm_total_counts(const tfm_solver *solver);

tfm_status tfm_refuse_if_broken(const tfm_solver *solver, tfm_error *error);

/* Gives a state the flows that the signals' present segment prescribes, and says whether that has
 * changed it. The budget takes the work of that impulse. */
bool tfm_impose_signals(tfm_solver *solver, double *state);

/* Takes up a state that was set from outside, with its time. */
void tfm_absorb_state(tfm_solver *solver);
