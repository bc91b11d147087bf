/* Figures for a reader, in the system that output.units names. */
#ifndef TFM_DISPLAY_UNITS_H
#define TFM_DISPLAY_UNITS_H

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

#endif
