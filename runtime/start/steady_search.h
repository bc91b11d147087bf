#pragma once

#include "runtime/core/system.h"

/* Makes a state steady. The context must be `holding`, and have its step. `explicit_step` is one
 * that explicit methods could take. Unless `thorough`, the state must be nearly steady already.
 *
 * `largest_residual_cell` becomes -1 on success, and else the cell that is furthest from steady.
 * The state is then the steadiest that a thorough search has met, or as it was. */
tfm_status tfm_make_steady(tfm_system *system, double *state, double explicit_step, bool thorough,
                           ptrdiff_t *largest_residual_cell, tfm_error *error);
