/* Levenberg-Marquardt by MINPACK's lmdif, and standard errors from its QR factor. */
#include "dsl/cli/least_squares.h"

#include "runtime/core/error.h"

#include <cminpack.h>
#include <math.h>
#include <stdlib.h>

/* lmdif takes differences over sqrt(NOISE) = 1e-6 of a value, so the Jacobian has about six
 * digits. */
static const double NOISE = 1e-12, NO_EFFECT = 1e-7, MOST_INFLATION = 1e8;

/* MINPACK sees value / scale, which starts at a size of one. */
typedef struct search {
  tfm_least_squares *problem;
  double scales[TFM_MOST_FREE];
  tfm_status status;
  tfm_error *error;
} search;

static int evaluate(void *context, int count, int free, const double *scaled, double *residuals,
                    int purpose) {
  (void)count, (void)purpose;
  search *job = context;
  double values[TFM_MOST_FREE];
  for (int i = 0; i < free; i++)
    values[i] = scaled[i] * job->scales[i];
  job->status = job->problem->evaluate(job->problem->context, values, residuals, job->error);
  return job->status == TFM_OK ? 0 : -1;
}

/* error = sqrt(variance * diag((J^T J)^-1)), where `triangle` is R of the pivoted J = QR. The
 * columns are scaled to unit length first. That diagonal is then each value's variance inflation
 * factor, which is huge for all values that can stand in for each other. `pivots` count from
 * one. */
static void add_standard_errors(const search *done, double *triangle, const int *pivots,
                                double variance) {
  tfm_least_squares *problem = done->problem;
  const size_t leading_dimension = (size_t)problem->count;
  double norms[TFM_MOST_FREE] = {0}, work[TFM_MOST_FREE];
  for (int k = 0; k < problem->free; k++) {
    double *column = triangle + (size_t)k * leading_dimension;
    const int index = pivots[k] - 1;
    norms[index] = enorm(k + 1, column);
    problem->has_no_effect[index] = norms[index] < NO_EFFECT;
    for (int row = 0; row <= k; row++)
      column[row] = problem->has_no_effect[index] ? row == k : column[row] / norms[index];
    column[k] = copysign(fmax(fabs(column[k]), NOISE), column[k]);
  }
  covar(problem->free, triangle, problem->count, pivots, 0, work);
  for (int i = 0; i < problem->free; i++) {
    const double inflation = triangle[(size_t)i * (leading_dimension + 1)];
    problem->standard_errors[i] = problem->has_no_effect[i] || inflation > MOST_INFLATION
                                      ? INFINITY
                                      : done->scales[i] * sqrt(variance * inflation) / norms[i];
  }
}

tfm_status tfm_minimise_squares(tfm_least_squares *problem, tfm_error *error) {
  enum { MOST_ITERATIONS = 100, GIVEN_SCALING = 2, OUT_OF_EVALUATIONS = 5 };
  const int count = problem->count, free_count = problem->free;
  search job = {.problem = problem, .error = error};
  double scaled[TFM_MOST_FREE], diagonal[TFM_MOST_FREE], work[4][TFM_MOST_FREE];
  int pivots[TFM_MOST_FREE], evaluations = 0;
  for (int i = 0; i < free_count; i++) {
    job.scales[i] = problem->values[i] != 0 ? fabs(problem->values[i]) : 1;
    scaled[i] = problem->values[i] / job.scales[i];
    diagonal[i] = 1;
  }
  double *residuals = calloc((size_t)count * (size_t)(free_count + 2), sizeof(double));
  if (!residuals) return TFM_NO_MEMORY(error);
  double *spare = residuals + count, *jacobian = spare + count;
  const int outcome =
      lmdif(evaluate, &job, count, free_count, scaled, residuals, 1e-12, 1e-10, 0,
            MOST_ITERATIONS * (free_count + 1), NOISE, diagonal, GIVEN_SCALING, 0.5, 0,
            &evaluations, jacobian, count, pivots, work[0], work[1], work[2], work[3], spare);
  if (job.status == TFM_OK) {
    const double norm = enorm(count, residuals);
    problem->converged = outcome != OUT_OF_EVALUATIONS;
    for (int i = 0; i < free_count; i++)
      problem->values[i] = scaled[i] * job.scales[i];
    add_standard_errors(&job, jacobian, pivots,
                        count > free_count ? norm * norm / (count - free_count) : NAN);
  }
  free(residuals);
  return job.status;
}
