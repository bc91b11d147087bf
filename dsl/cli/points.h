/* A --rows file as uniform flows or whole lines, each with what was measured in it. */
#pragma once

#include "dsl/cli/least_squares.h"
#include "dsl/cli/params.h"
#include "dsl/tables/table.h"
#include "runtime/studies/analyses.h"
#include "runtime/studies/line.h"

#include <stdatomic.h>

/* A number that each row gives, and that a column may hold as measured. */
typedef struct tfm_point_figure {
  const char *key, *heading, *unit, *title;
  const char *sign; /* what to tell a user whose values have the other sign, or NULL */
} tfm_point_figure;

enum { TFM_MOST_FIGURES = 6, TFM_ROW_WARNINGS_SIZE = 8192 };

/* Those of a whole line, or of a uniform flow. A NULL key ends them. */
const tfm_point_figure *tfm_point_figures(bool whole_lines);

typedef struct tfm_points {
  tfm_analysis *analysis;
  const char *path;
  tfm_records records;
  bool whole_lines;
  const tfm_point_figure *figures;
  ptrdiff_t columns[TFM_MOST_FIGURES], regime_column; /* -1 where the file has none */
  const char *const *overrides;                       /* for every row, after the command line's */
  size_t override_count;
  tfm_verdict_detail detail; /* of whole lines, which get their derivatives by `params` too */
  const tfm_params *params;
  struct tfm_point_result *results;        /* one a row */
  char (*warnings)[TFM_ROW_WARNINGS_SIZE]; /* of each whole line, each ended by a newline */
} tfm_points;

typedef struct tfm_point_result {
  atomic_flag taken;
  bool done, finds_its_rate;
  tfm_status status;
  tfm_lowest_equilibrium found; /* of a whole line, only `well_posed` is set */
  double predicted[TFM_MOST_FIGURES], measured[TFM_MOST_FIGURES]; /* NaN where there is none */
  double slopes[TFM_MOST_FREE][TFM_MOST_FIGURES];                 /* in SI units, or NaN */
  double stable, growth_rate, period;                             /* the first is 1, 0 or NaN */
  char reason[600];
} tfm_point_result;

/* On success, call tfm_points_free afterwards. */
tfm_status tfm_points_read(tfm_analysis *analysis, const char *path, tfm_points *points,
                           tfm_error *error);

/* The same for records of the caller's own, which this takes over. */
tfm_status tfm_points_of(tfm_analysis *analysis, const char *path, tfm_records records,
                         tfm_points *points, tfm_error *error);
void tfm_points_free(tfm_points *points);

/* Solves every row. A row's failure goes into its result; only a fault of the machine is
 * returned. */
tfm_status tfm_points_solve(tfm_points *points, tfm_error *error);

/* Refuses a file of which no row is solved. */
tfm_status tfm_points_require_any(const tfm_points *points, tfm_error *error);

/* The relative error, predicted / measured - 1. NaN if the row lacks either. */
double tfm_point_error(const tfm_point_result *result, size_t figure);

/* Whether a column holds measurements, and so sets nothing. */
bool tfm_is_measured(const tfm_points *points, size_t column);

/* Adds the rows and their errors to the findings. */
void tfm_points_report(const tfm_points *points);

/* Gives each kind of warning that the whole lines have once, with the rows that have it. */
void tfm_points_summarise_warnings(const tfm_points *points);

/* Prints what tfm_points_report added to the summary. */
void tfm_points_show(const json_t *summary);
