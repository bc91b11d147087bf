/* The curves that a page draws over temperature and pressure. */
#pragma once

#include <jansson.h>
#include <twofluid/case.h>

/* Those of `bubble_points`, `dew_points` and `hydrate` that the case has, each with the lists
 * `temperatures` and `pressures`. A long one is thinned. */
json_t *tfm_phase_curves(const tfm_case *setup);
