/* The regime of an equilibrium, and the regimes over a map. */
#pragma once

#include "runtime/studies/analyses.h"

/* One of TFM_REGIME_NAMES, or NULL if the model has no criteria or there is no such equilibrium. */
const char *tfm_regime_of(const tfm_duct *duct, const tfm_equilibria *found, size_t index);

/* The same as a string or null. */
json_t *tfm_json_regime(const tfm_duct *duct, const tfm_equilibria *found, size_t index);

/* That of the lowest equilibrium in each cell of a logarithmic grid, row by row of the lower
 * fluid's velocity, with null where there is none. */
json_t *tfm_regime_grid(const tfm_duct *duct, tfm_range upper, tfm_range lower,
                        tfm_findings *findings);
