#pragma once

#include "runtime/core/spot.h"

typedef enum tfm_effort {
  TFM_POLISH, /* of a state that is nearly steady already */
  TFM_QUICK,  /* only the ways that soon succeed or fail */
  TFM_THOROUGH
} tfm_effort;

/* Makes a state steady. The context must be `holding`, and have its step. `explicit_step` is one
 * that explicit methods could take.
 *
 * `least_steady` becomes no place on success, and else the cell that is furthest from steady.
 * The state is then the steadiest that the search has met, or after a polish as it was. */
tfm_status tfm_make_steady(tfm_system *system, double *state, double explicit_step,
                           tfm_effort effort, tfm_spot *least_steady, tfm_error *error);
