/* ARKODE's ARKStep, with our Newton's method as its nonlinear solver. */
#pragma once

#include "runtime/stepping/arkode.h"
#include "runtime/stepping/implicit/newton.h"

/* Sets `memory` and `nonlinear_solver`. False without memory. */
bool tfm_arkstep_create(tfm_arkode *arkode, const tfm_method *method, N_Vector state);
