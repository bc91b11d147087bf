/* Quantities with units, through UDUNITS-2. */
#pragma once

#include "dsl/units/words.h"

/* Reads text such as "3 in" as a number of `unit`. A bare number is taken to be in `unit` already.
 * A gauge pressure counts from one standard atmosphere.
 * The message gives the cause alone; the caller knows the place. */
tfm_status tfm_parse_quantity(tfm_units *units, const char *text, const char *unit, double *value,
                              tfm_error *error);

tfm_status tfm_find_conversion(tfm_units *units, const char *given, const char *wanted,
                               tfm_conversion *conversion, tfm_error *error);

/* What is wrong with a converted number, worded to follow its text; or NULL. */
const char *tfm_value_fault(double value, tfm_conversion conversion);
