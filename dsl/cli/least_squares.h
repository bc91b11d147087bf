/* Nonlinear least squares with standard errors, by MINPACK's Levenberg-Marquardt method. */
#pragma once

#include <stdbool.h>
#include <twofluid/status.h>

enum { TFM_MOST_FREE = 16 };

/* A residual is NaN where these values leave its row without a solution. `slopes`, unless it is
 * NULL, takes all residuals' derivatives by each value in turn, with NaN where there is none. */
typedef tfm_status tfm_residuals(void *context, const double *values, double *residuals,
                                 double *slopes, tfm_error *error);

typedef struct tfm_least_squares {
  tfm_residuals *evaluate;
  void *context;
  int count, free;              /* numbers of residuals and of values; count >= free */
  double values[TFM_MOST_FREE]; /* the first guess, and then the answer */
  bool gives_slopes;            /* otherwise they are differences */
  double tolerance;             /* the part of the sum of squares that is not worth gaining */
  double scales[TFM_MOST_FREE]; /* the values' typical sizes, which the search chooses */
  /* Infinite for a value that the residuals do not determine. NaN if count equals free. */
  double standard_errors[TFM_MOST_FREE];
  bool has_no_effect[TFM_MOST_FREE]; /* no residual depends on the value */
  bool on_limit[TFM_MOST_FREE];      /* a better value would leave some row without a solution */
  bool converged;
} tfm_least_squares;

tfm_status tfm_minimise_squares(tfm_least_squares *problem, tfm_error *error);
