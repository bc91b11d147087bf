/* Fluids as data: a density that is not linear in the pressure, and the arrays of a table. */
#ifndef TWOFLUID_LAW_H
#define TWOFLUID_LAW_H

#include <stddef.h>

/* A piece is a row of numbers. Its pressures count from the reference, and begin at FROM. In
 * x = (pressure - CENTRE) SCALE, which runs from -1 to 1, the COEFFICIENTS give the reference
 * density over the density. INTEGRAL is that ratio's, from the reference to the centre. */
enum {
  TFM_LAW_FROM,
  TFM_LAW_CENTRE,
  TFM_LAW_SCALE,
  TFM_LAW_INTEGRAL,
  TFM_LAW_COEFFICIENTS,
  TFM_LAW_TERMS = 12,
  TFM_LAW_ROW = TFM_LAW_COEFFICIENTS + TFM_LAW_TERMS
};

typedef struct tfm_law {
  size_t piece_count;
  const double *pieces; /* by rising pressure */
} tfm_law;

typedef struct tfm_array {
  size_t count;
  const double *values;
} tfm_array;

#endif
