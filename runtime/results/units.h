/* Figures for a reader, in the system that output.units names. */
#pragma once

#include <stdbool.h>

/* The one table of the units that readers see. A page takes the first row whose `pattern` matches
 * the name of what it shows, and the terminal takes the last row for that SI unit. */
typedef struct tfm_shown_unit {
  const char *system, *si, *name;
  double size;
  const char *pattern;
  double zero; /* the SI value that this unit calls zero */
} tfm_shown_unit;

/* The last row has no system. */
extern const tfm_shown_unit tfm_shown_units[];

/* The terminal's row for an SI unit, or NULL where the system keeps that unit. */
const tfm_shown_unit *tfm_shown_unit_for(const char *system, const char *si);

/* Whether the system is "metric" or "field". Anything else, NULL included, stands for SI. */
bool tfm_converts_units(const char *system);

typedef enum tfm_dimension {
  TFM_OF_TIME,
  TFM_OF_DISTANCE,
  TFM_OF_PRESSURE,
  TFM_OF_VOLUME,
  TFM_OF_VOLUME_FLOW,
  TFM_OF_ENERGY,
  TFM_OF_TEMPERATURE, /* an absolute one */
  TFM_OF_MASS_FLOW
} tfm_dimension;

typedef struct tfm_figure {
  char text[48];
} tfm_figure;

/* An SI value as a number of `unit`, without the unit's name. A large one has all its whole digits.
 * Where the unit has a zero of its own, `digits` are those of the SI value. */
tfm_figure tfm_number_of(const tfm_shown_unit *unit, double value, int digits);

/* An SI value with its unit. */
tfm_figure tfm_figure_of(const char *system, tfm_dimension dimension, double value, int digits);
