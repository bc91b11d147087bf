#pragma once

#include "runtime/start/start.h"
#include "runtime/stepping/run_state.h"

/* Makes a new solver's state steady for the signals at t = 0 held constant, and for its method. */
tfm_status tfm_start_steadily(tfm_solver *solver, tfm_start *start, tfm_error *error);
