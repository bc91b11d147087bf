/* Volumes at standard conditions, which are amounts of one particular fluid. */
#pragma once

#include "dsl/units/measure.h"

typedef struct tfm_standard {
  double amount; /* the mass or volume of one Sm3; 0 where no fluid is meant */
  bool is_mass;  /* `amount` is in kg, and not in m3 */
  bool is_gas;   /* other standard conditions convert by the ideal gas law */
  unsigned used; /* bit i is set once tfm_standard_conditions(i) has been used */
} tfm_standard;

/* Reads a word such as "MMscfd", or "kSm" with the exponent 3, which then becomes 1. False for any
 * other word, for one whose prefix is in doubt, and where no fluid is meant. */
bool tfm_read_standard_volume(tfm_standard *standard, const char *word, int *exponent,
                              tfm_measure *measure);

/* Describes one set of standard conditions; NULL past the last. */
const char *tfm_standard_conditions(unsigned index);
