/* What a summary says of the duct as a pipeline. */
#pragma once

#include <jansson.h>
#include <twofluid/solver.h>

/* Of the solver's present state, which is the last frame's unless the run has `failed`. NULL
 * without memory. */
json_t *tfm_line_figures(tfm_solver *solver, bool failed);
