/* The largest eigenvalues of a real operator, by ARPACK's restarted Arnoldi method. */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct tfm_operator {
  size_t size;
  void (*apply)(void *context, double *values); /* in place */
  void *context;
} tfm_operator;

typedef struct tfm_arnoldi_request {
  size_t wanted, basis; /* eigenvalues, and vectors to find them with */
  int most_restarts;
  double tolerance;
} tfm_arnoldi_request;

/* Of a conjugate pair, only one. */
typedef struct tfm_eigenpairs {
  size_t count;
  double complex *values, *vectors;
} tfm_eigenpairs;

/* Gives those that have converged, which may be none. False without memory. Release them in either
 * case. */
bool tfm_find_largest(tfm_operator operation, tfm_arnoldi_request request, tfm_eigenpairs *found);
void tfm_eigenpairs_release(tfm_eigenpairs *found);
