/* Figures for a reader, in the system that output.units names. */
#ifndef TFM_DISPLAY_UNITS_H
#define TFM_DISPLAY_UNITS_H

typedef enum tfm_measure {
  TFM_TIME,
  TFM_DISTANCE,
  TFM_PRESSURE_LEVEL,
  TFM_VOLUME,
  TFM_VOLUME_FLOW
} tfm_measure;

typedef struct tfm_figure {
  char text[48];
} tfm_figure;

/* An SI value with its unit. `system` is "metric", "field", or anything else for SI. */
tfm_figure tfm_figure_of(const char *system, tfm_measure measure, double value, int digits);

#endif
