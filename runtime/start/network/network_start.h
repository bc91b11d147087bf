/* The initial state of a network. */
#pragma once

#include "runtime/stepping/run_state.h"

/* Sets the solver's state, which must be zeros. */
tfm_status tfm_start_network(tfm_solver *solver, tfm_error *error);
