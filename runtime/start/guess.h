/* The first guess at a steady flow: on each cell, the equilibrium of its own slope and section. */
#ifndef TFM_GUESS_H
#define TFM_GUESS_H

#include "runtime/start/start.h"

/* Fills the context's primitives, and the start's `equilibrium` and `note`. */
tfm_status tfm_guess_steady_flow(tfm_start *start, double *state, tfm_error *error);

#endif
