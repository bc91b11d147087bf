/* The Butcher tables of the linked ARKODE: the explicit ones, and then the implicit ones. */
#pragma once

#include <stdio.h> /* arkode_butcher.h needs it and does not include it */

#include <arkode/arkode_butcher.h>

/* NULL past the last. */
const char *tfm_arkode_table_name(size_t index);
ARKodeButcherTable tfm_arkode_table(size_t index);
