#pragma once

#include "runtime/stepping/arkode.h"

#include <twofluid/solver.h>

/* From the solver's present state. */
tfm_status tfm_start_integrator(tfm_solver *solver, tfm_error *error);

/* Of the whole run. */
tfm_arkode_counts tfm_total_counts(const tfm_solver *solver);

tfm_status tfm_refuse_if_broken(const tfm_solver *solver, tfm_error *error);

/* Takes up a state that was set from outside, with its time. */
void tfm_absorb_state(tfm_solver *solver);
