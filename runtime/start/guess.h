/* The first guess at a steady flow: on each cell, the equilibrium of its own slope and section. */
#pragma once

#include "runtime/start/start.h"

/* Fills the context's primitives, and the start's `equilibrium` and `note`. */
tfm_status tfm_guess_steady_flow(tfm_start *start, double *state, tfm_error *error);

/* The next guess then begins afresh. One at an absurd rate may leave numbers that are not finite.
 */
void tfm_forget_guess(tfm_start *start);
