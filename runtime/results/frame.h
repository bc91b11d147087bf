/* What is written at an output time. */
#pragma once

#include "runtime/core/system.h"

#include <twofluid/solver.h>

typedef struct tfm_kept_field {
  const tfm_system *duct;
  size_t row, count;  /* in the whole model's table, and its number of values */
  size_t first_probe; /* among a frame's */
} tfm_kept_field;

/* Which of the model's results the files hold, as rows of its tables. That is all of them, unless
 * an earlier version began the files. The first trend is the time, and each duct's fields stand
 * together. */
typedef struct tfm_contents {
  const tfm_system *system;
  const tfm_model *model;
  size_t trend_count, field_count, probe_values;
  size_t *trends;
  tfm_kept_field *fields;
} tfm_contents;

/* False without memory. Release them in either case. */
bool tfm_contents_of(const tfm_solver *solver, tfm_contents *contents);
void tfm_contents_release(tfm_contents *contents);

static inline size_t tfm_probe_count(const tfm_kept_field *field) {
  return field->duct->setup->output.probe_count;
}

/* Its name within its duct. */
static inline const char *tfm_own_name(const tfm_kept_field *field) {
  return field->duct->model.fields.rows[field->row - field->duct->first_field].name;
}

static inline const tfm_quantity *tfm_trend_of(const tfm_contents *contents, size_t index) {
  return contents->model->trends.rows + contents->trends[index];
}

static inline const tfm_quantity *tfm_field_of(const tfm_contents *contents, size_t index) {
  return contents->model->fields.rows + contents->fields[index].row;
}

typedef struct tfm_column_name {
  char text[320];
} tfm_column_name;

/* Of a field's probe in history.csv. Probes count from 0 here, and from 1 there. */
tfm_column_name tfm_probe_name(const tfm_kept_field *field, size_t probe);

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
  double *trends;
  const double **fields; /* the solver's */
  double *probes;        /* every probe's value of each field in turn */
} tfm_frame;

/* False without memory. Release it in either case. */
bool tfm_frame_create(tfm_frame *frame, const tfm_contents *contents);
void tfm_frame_release(tfm_frame *frame);

/* These give TFM_BREAKDOWN for a value that is not finite. */
tfm_status tfm_frame_take_trends(tfm_frame *frame, const tfm_contents *contents, tfm_solver *solver,
                                 double time, tfm_error *error);
tfm_status tfm_frame_take_fields(tfm_frame *frame, const tfm_contents *contents, tfm_solver *solver,
                                 tfm_error *error);
tfm_status tfm_require_finite(const tfm_quantity *quantity, const double *values, size_t count,
                              double time, tfm_error *error);
