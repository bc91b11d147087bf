/* What a summary says of the duct as a pipeline. */
#ifndef TFM_LINE_FIGURES_H
#define TFM_LINE_FIGURES_H

#include <jansson.h>
#include <twofluid/solver.h>

/* Of the solver's present state, which is the last frame's unless the run has `failed`. NULL
 * without memory. */
json_t *tfm_line_figures(const tfm_case *setup, tfm_solver *solver, bool failed);

#endif
