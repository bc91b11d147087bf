/* Scales of temperature. UDUNITS reads C as a coulomb and F as a farad. */
#pragma once

#include "dsl/units/measure.h"

/* Reads a whole unit that is such a scale. `zero` is its zero, in kelvin. */
bool tfm_parse_temperature(const char *text, tfm_measure *measure, long double *zero);
