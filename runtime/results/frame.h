/* What is written at an output time. */
#pragma once

#include "runtime/core/model.h"

#include <twofluid/solver.h>

/* Which of the model's results the files hold, as rows of its tables. That is all of them, unless
 * an earlier version began the files. The first trend is the time. */
typedef struct tfm_contents {
  const tfm_model *model;
  size_t trend_count, field_count, probe_count, cells;
  size_t trends[TFM_MOST_RESULTS], fields[TFM_MOST_RESULTS];
} tfm_contents;

void tfm_contents_of(const tfm_case *setup, const tfm_solver *solver, tfm_contents *contents);

static inline const tfm_quantity *tfm_trend_of(const tfm_contents *contents, size_t index) {
  return contents->model->trends.rows + contents->trends[index];
}

static inline const tfm_quantity *tfm_field_of(const tfm_contents *contents, size_t index) {
  return contents->model->fields.rows + contents->fields[index];
}

/* The numbers in a row of the history, and the bytes of a frame in solution.nc. */
size_t tfm_row_length(const tfm_contents *contents);
size_t tfm_frame_bytes(const tfm_contents *contents);

/* What a summary and the progress line tell of a frame. */
typedef struct tfm_headline {
  double time, energy, energy_drift;
} tfm_headline;

/* In the order of the contents. */
typedef struct tfm_frame {
  tfm_headline headline;
  double trends[TFM_MOST_RESULTS];
  const double *fields[TFM_MOST_RESULTS]; /* the solver's */
  double *probes;                         /* every probe's value of each field in turn */
} tfm_frame;

/* These give TFM_BREAKDOWN for a value that is not finite. */
tfm_status tfm_frame_take_trends(tfm_frame *frame, const tfm_contents *contents, tfm_solver *solver,
                                 double time, tfm_error *error);
tfm_status tfm_frame_take_fields(tfm_frame *frame, const tfm_contents *contents,
                                 const tfm_case *setup, tfm_solver *solver, tfm_error *error);
tfm_status tfm_require_finite(const tfm_quantity *quantity, const double *values, size_t count,
                              double time, tfm_error *error);
