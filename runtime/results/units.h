/* Figures for a reader, in the system that output.units names. */
#pragma once

/* The one table of the units that readers see. A page takes the first row whose `pattern` matches
 * the name of what it shows, and the terminal takes the last row for that SI unit. */
typedef struct tfm_shown_unit {
  const char *system, *si, *name;
  double size;
  const char *pattern;
} tfm_shown_unit;

/* The last row has no system. */
extern const tfm_shown_unit tfm_shown_units[];

typedef enum tfm_dimension {
  TFM_OF_TIME,
  TFM_OF_DISTANCE,
  TFM_OF_PRESSURE,
  TFM_OF_VOLUME,
  TFM_OF_VOLUME_FLOW,
  TFM_OF_ENERGY
} tfm_dimension;

typedef struct tfm_figure {
  char text[48];
} tfm_figure;

/* An SI value with its unit. `system` is "metric", "field", or anything else for SI. */
tfm_figure tfm_figure_of(const char *system, tfm_dimension dimension, double value, int digits);
