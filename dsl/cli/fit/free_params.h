/* The params of a fit, on their way between the search and the case. */
#pragma once

#include "dsl/cli/least_squares.h"
#include "dsl/cli/params.h"

typedef struct tfm_free_params {
  tfm_words names;
  tfm_params params;
  tfm_override texts[TFM_MOST_FREE];
  const char *overrides[TFM_MOST_FREE];
  tfm_least_squares problem;
} tfm_free_params;

/* Reads --free, and makes the case's values the problem's first guess. */
tfm_status tfm_read_free_params(const tfm_analysis *analysis, tfm_free_params *fitted,
                                tfm_error *error);

/* Gives the params and their overrides these values. */
void tfm_set_free_params(tfm_free_params *fitted, const double *values);

/* Notes `parameters`, and warns of each that the data cannot determine. `unsolved` is what values
 * beyond a limit do. */
void tfm_note_free_params(const tfm_free_params *fitted, const char *unsolved,
                          tfm_findings *findings);
void tfm_show_free_params(const json_t *summary);

/* The two kinds of fit. */
tfm_analyse tfm_fit_rows, tfm_fit_history;
tfm_show tfm_show_rows_fit, tfm_show_history_fit;
