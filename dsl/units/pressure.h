/* Pressures: gauge or absolute, and written as a mass on an area. */
#pragma once

#include "dsl/units/words.h"

/* Parses any unit: a product of words, a temperature scale, or a pressure marked as gauge or
 * absolute. `zero` gets the SI value of a reading of 0. */
tfm_status tfm_parse_marked_unit(tfm_units *units, const char *text, tfm_measure *measure,
                                 long double *zero, tfm_error *error);

/* If a pressure is wanted and a mass per area is given, such as kg/cm2 or lb/in2, multiplies that
 * by standard gravity. */
void tfm_mass_per_area_as_pressure(tfm_measure *given, const tfm_measure *wanted);
