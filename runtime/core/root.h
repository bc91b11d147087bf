/* Roots of a function of one variable: one in a bracket, or all in a range. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef double tfm_scalar_function(double x, void *context);

/* A root to round-off between `a` and `b`, where the values `at_a` and `at_b` differ in sign or one
 * is zero. GSL's solvers allocate and report through a global handler, so they do not fit here. */
double tfm_find_root(tfm_scalar_function *function, void *context, double a, double at_a, double b,
                     double at_b);

enum { TFM_SCAN_POINTS = 256, TFM_MOST_ROOTS = 16 };

/* Takes at most TFM_SCAN_POINTS points at a time. */
typedef void tfm_batch_function(size_t count, const double *x, double *values, void *context);

typedef struct tfm_roots {
  size_t count;
  double x[TFM_MOST_ROOTS]; /* rising */
  bool everywhere;          /* the function is zero throughout, and no root is listed */
  bool jumps;               /* it also changes sign by a jump, at `jump`, which is no root */
  double jump;
} tfm_roots;

/* The roots in a range, told apart down to about 1e-6 of it. Passes over values that are NaN. */
tfm_roots tfm_scan_roots(tfm_batch_function *function, void *context, double from, double to);
