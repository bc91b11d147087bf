/* A unit as numbers, and the conversion between two units. */
#pragma once

#include <stdbool.h>

enum { TFM_KILOGRAM, TFM_METRE, TFM_SECOND, TFM_RADIAN, TFM_KELVIN, TFM_MOLE, TFM_BASE_UNITS };
enum { TFM_LONGEST_UNIT = 80 };

/* A unit as a multiple of SI base units. The long double keeps a conversion to one rounding. */
typedef struct tfm_measure {
  long double scale;
  int powers[TFM_BASE_UNITS];
} tfm_measure;

/* wanted = given * scale + offset */
typedef struct tfm_conversion {
  long double scale, offset;
  bool is_temperature;
  long double least; /* vacuum or absolute zero, in the wanted unit */
} tfm_conversion;

static inline bool tfm_same_conversion(tfm_conversion one, tfm_conversion other) {
  return (double)one.scale == (double)other.scale && (double)one.offset == (double)other.offset;
}
