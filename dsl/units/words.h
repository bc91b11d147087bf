/* The size and dimension of one word, from the UDUNITS database. */
#pragma once

#include "dsl/units/standard.h"

#include <twofluid/status.h>

typedef struct tfm_units tfm_units;

/* Cheap: the unit database is read when a unit first needs it. NULL without memory. */
tfm_units *tfm_units_create(void);
void tfm_units_destroy(tfm_units *units);

/* The conversion of standard volumes, which the caller may set before it parses a quantity. */
tfm_standard *tfm_standard_of(tfm_units *units);

/* One word, such as "psi". */
tfm_status tfm_look_up_unit(tfm_units *units, const char *word, tfm_measure *measure,
                            tfm_error *error);
