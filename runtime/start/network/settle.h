/* From the guess of a network's steady flow to that flow, by searches and by rehearsals in turn. */
#pragma once

#include "runtime/start/steady_search.h"
#include "runtime/stepping/run_state.h"

/* As tfm_make_steady. */
typedef tfm_status tfm_search(tfm_solver *solver, double *state, tfm_effort effort,
                              tfm_spot *least_steady, tfm_error *error);

/* Unless it `is_found`, the state is one that the flow has reached, and the system has warned if
 * that still moves. */
tfm_status tfm_settle_network(tfm_solver *solver, tfm_search *search, double *state, bool *is_found,
                              tfm_error *error);
