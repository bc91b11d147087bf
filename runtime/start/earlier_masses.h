#pragma once

#include "runtime/core/system.h"

/* A start from another grid is a little off in what it holds. Where the case gives the parameters
 * initial.mass_upper and initial.mass_lower, or else initial.liquid_inventory, this changes the
 * primitives so that it holds just that. `state` is used as scratch. */
void tfm_keep_earlier_masses(tfm_system *system, double *state);
