#pragma once

#include "runtime/start/start.h"
#include "runtime/start/steady_search.h"
#include "runtime/stepping/run_state.h"

/* Makes a new solver's state steady for the signals at t = 0 held constant, and for its method. */
tfm_status tfm_start_steadily(tfm_solver *solver, tfm_start *start, tfm_error *error);

/* For a solver whose state was steady before a small change. Its guards keep their step. */
tfm_status tfm_steady_again(tfm_solver *solver, tfm_effort effort, bool *is_found,
                            tfm_error *error);
