/* Products of unit words. UDUNITS' own grammar is too generous for typed input: it reads
 * "3 1/2 in" as 1.5 in, "kg/m s" as kg s/m, and "m @ 5" as a length with an offset. */
#pragma once

#include "dsl/units/words.h"

/* A product of words, such as "lb/(ft s)". */
tfm_status tfm_parse_unit(tfm_units *units, const char *text, tfm_measure *measure,
                          tfm_error *error);
