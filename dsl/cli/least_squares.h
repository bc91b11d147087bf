/* Nonlinear least squares with standard errors, by MINPACK's Levenberg-Marquardt method. */
#pragma once

#include <stdbool.h>
#include <twofluid/status.h>

enum { TFM_MOST_FREE = 16 };

/* A residual is NaN where these values leave its row without a solution. */
typedef tfm_status tfm_residuals(void *context, const double *values, double *residuals,
                                 tfm_error *error);

typedef struct tfm_least_squares {
  tfm_residuals *evaluate;
  void *context;
  int count, free;              /* numbers of residuals and of values; count >= free */
  double values[TFM_MOST_FREE]; /* the first guess, and then the answer */
  /* Infinite for a value that the residuals do not determine. NaN if count equals free. */
  double standard_errors[TFM_MOST_FREE];
  bool has_no_effect[TFM_MOST_FREE]; /* no residual depends on the value */
  bool on_limit[TFM_MOST_FREE];      /* a better value would leave some row without a solution */
  bool converged;
} tfm_least_squares;

tfm_status tfm_minimise_squares(tfm_least_squares *problem, tfm_error *error);
