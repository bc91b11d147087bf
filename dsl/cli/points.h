/* A --rows file as uniform flows, each with what was measured in it. */
#pragma once

#include "dsl/cli/analysis.h"
#include "dsl/tables/table.h"
#include "runtime/studies/analyses.h"

/* What a row may have measured. The first two are numbers, and the regime is a word. */
typedef enum tfm_measured {
  TFM_MEASURED_HOLDUP,
  TFM_MEASURED_GRADIENT,
  TFM_MEASURED_REGIME,
  TFM_MEASURED_COUNT
} tfm_measured;

typedef struct tfm_points {
  tfm_analysis *analysis;
  const char *path;
  tfm_records records;
  ptrdiff_t columns[TFM_MEASURED_COUNT]; /* -1 where the file has none */
  const char *const *overrides;          /* for every row, after the command line's */
  size_t override_count;
  struct tfm_point_result *results; /* one a row */
} tfm_points;

typedef struct tfm_point_result {
  bool done;
  tfm_status status;
  tfm_lowest_equilibrium found;
  double measured[TFM_MEASURED_REGIME]; /* NaN for an empty cell */
  char reason[400];
} tfm_point_result;

/* On success, call tfm_points_free afterwards. */
tfm_status tfm_points_read(tfm_analysis *analysis, const char *path, tfm_points *points,
                           tfm_error *error);
void tfm_points_free(tfm_points *points);

/* Solves every row. A row's failure goes into its result; only a fault of the machine is
 * returned. */
tfm_status tfm_points_solve(tfm_points *points, tfm_error *error);

/* Refuses a file of which no row has an equilibrium. */
tfm_status tfm_points_require_any(const tfm_points *points, tfm_error *error);

/* The relative error, predicted / measured - 1. NaN if the row lacks either. */
double tfm_point_error(const tfm_point_result *result, tfm_measured quantity);

/* Adds the rows and their errors to the findings. */
void tfm_points_report(const tfm_points *points);

/* Prints what tfm_points_report added to the summary. */
void tfm_points_show(const json_t *summary);
