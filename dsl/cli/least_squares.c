/* Levenberg-Marquardt by MINPACK's lmder, and standard errors from its QR factor. Where a problem
 * gives no slopes, they are differences. MINPACK's own go forwards only, which fails on an upper
 * limit. */
#include "dsl/cli/least_squares.h"

#include "runtime/core/error.h"

#include <cminpack.h>
#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

/* Differences span SPAN of a value, so the Jacobian has about six digits. */
static const double NOISE = 1e-12, SPAN = 1e-6, NO_EFFECT = 1e-7, MOST_INFLATION = 1e8;

/* With given slopes, a limit is looked for only this near to values that had no solution. */
static const double NEAR_LIMIT = 1e-4;

/* The residual of a row that has no solution. It is large, so that the search turns back. */
static const double UNSOLVED = 1e3;

/* MINPACK sees value / scale, which starts at a size of one. */
typedef struct search {
  tfm_least_squares *problem;
  double *slopes, slopes_at[TFM_MOST_FREE]; /* the last that were given */
  double unsolved_at[TFM_MOST_FREE];        /* the last values that left a row without a solution */
  double *sides[2];                         /* the residuals just below and just above a value */
  tfm_status status;
  tfm_error *error;
} search;

/* Gives whether every row has a solution. */
static bool evaluate(search *job, const double *scaled, double *residuals, bool with_slopes) {
  const tfm_least_squares *problem = job->problem;
  double values[TFM_MOST_FREE];
  for (int i = 0; i < problem->free; i++)
    values[i] = scaled[i] * problem->scales[i];
  with_slopes &= problem->gives_slopes;
  if (job->status == TFM_OK)
    job->status = problem->evaluate(problem->context, values, residuals,
                                    with_slopes ? job->slopes : NULL, job->error);
  bool solved = job->status == TFM_OK;
  for (int i = 0; i < problem->count; i++)
    if (isnan(residuals[i])) residuals[i] = UNSOLVED, solved = false;
  if (with_slopes) memcpy(job->slopes_at, scaled, (size_t)problem->free * sizeof(double));
  if (!solved) memcpy(job->unsolved_at, scaled, (size_t)problem->free * sizeof(double));
  return solved;
}

static bool lies_within(const search *job, const double *scaled, const double *other,
                        double distance) {
  for (int i = 0; i < job->problem->free; i++)
    if (!(fabs(scaled[i] - other[i]) <= distance)) return false;
  return true;
}

/* Gives whether the problem has all of that column. */
static bool take_slopes(search *job, const double *scaled, int index, double *column) {
  const tfm_least_squares *problem = job->problem;
  if (!problem->gives_slopes) return false;
  if (!lies_within(job, scaled, job->slopes_at, 0)) evaluate(job, scaled, job->sides[0], true);
  bool is_whole = true;
  for (int i = 0; i < problem->count; i++) {
    column[i] = job->slopes[(ptrdiff_t)index * problem->count + i] * problem->scales[index];
    is_whole &= isfinite(column[i]) != 0;
  }
  return is_whole;
}

/* One column of the Jacobian. Where one side has no solution, the value lies on a limit and the
 * other side serves alone. If the descent points past that limit, the column is zero, so that the
 * value stays while the others move. */
static void differentiate(search *job, const double *scaled, const double *residuals, int index,
                          double *column) {
  tfm_least_squares *problem = job->problem;
  const bool is_given = take_slopes(job, scaled, index, column);
  problem->on_limit[index] = false;
  if (is_given && !lies_within(job, scaled, job->unsolved_at, NEAR_LIMIT)) return;
  const double span = (is_given ? NEAR_LIMIT : SPAN) * fmax(fabs(scaled[index]), 1);
  double moved[TFM_MOST_FREE], slope = 0;
  bool solved[2];
  memcpy(moved, scaled, (size_t)problem->free * sizeof(double));
  for (int side = 0; side < 2; side++) {
    moved[index] = scaled[index] + (side ? span : -span);
    solved[side] = evaluate(job, moved, job->sides[side], false);
  }
  const double *below = solved[0] ? job->sides[0] : residuals;
  const double *above = solved[1] ? job->sides[1] : residuals;
  for (int i = 0; i < problem->count; i++) {
    if (!is_given) column[i] = (above[i] - below[i]) / (solved[0] && solved[1] ? 2 * span : span);
    slope += column[i] * residuals[i];
  }
  problem->on_limit[index] = (!solved[0] && slope >= 0) || (!solved[1] && slope <= 0);
  if (problem->on_limit[index]) memset(column, 0, (size_t)problem->count * sizeof(double));
}

static int serve_minpack(void *context, int count, int free, const double *scaled,
                         double *residuals, double *jacobian, int leading_dimension, int purpose) {
  enum { RESIDUALS = 1 };
  search *job = context;
  (void)count;
  if (purpose == RESIDUALS) evaluate(job, scaled, residuals, true);
  for (int i = 0; purpose != RESIDUALS && i < free; i++)
    differentiate(job, scaled, residuals, i, jacobian + (ptrdiff_t)i * leading_dimension);
  return job->status == TFM_OK ? 0 : -1;
}

/* A first guess is its value's scale, unless it is so near zero that nothing changes on that scale.
 */
static void choose_scales(search *job, double *scaled, double *residuals, double *column) {
  tfm_least_squares *problem = job->problem;
  for (int i = 0; i < problem->free; i++) {
    job->slopes_at[i] = job->unsolved_at[i] = NAN;
    problem->scales[i] = problem->values[i] != 0 ? fabs(problem->values[i]) : 1;
    scaled[i] = problem->values[i] / problem->scales[i];
  }
  evaluate(job, scaled, residuals, true);
  for (int i = 0; i < problem->free; i++)
    while (problem->scales[i] < 1e-3 && job->status == TFM_OK) {
      differentiate(job, scaled, residuals, i, column);
      if (problem->on_limit[i] || enorm(problem->count, column) > 1e3 * NO_EFFECT) break;
      problem->scales[i] *= 1e3;
      job->slopes_at[i] = NAN;
      scaled[i] = problem->values[i] / problem->scales[i];
    }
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
                                      : problem->scales[i] * sqrt(variance * inflation) / norms[i];
  }
}

tfm_status tfm_minimise_squares(tfm_least_squares *problem, tfm_error *error) {
  enum { MOST_EVALUATIONS = 200, GIVEN_SCALING = 2, OUT_OF_EVALUATIONS = 5 };
  const int count = problem->count, free_count = problem->free;
  search job = {.problem = problem, .error = error};
  double scaled[TFM_MOST_FREE], diagonal[TFM_MOST_FREE], work[4][TFM_MOST_FREE];
  int pivots[TFM_MOST_FREE], evaluations = 0, jacobians = 0;
  for (int i = 0; i < free_count; i++)
    diagonal[i] = 1;
  double *residuals = calloc((size_t)count * (size_t)(2 * free_count + 4), sizeof(double));
  if (!residuals) return TFM_NO_MEMORY(error);
  double *spare = residuals + count;
  job.sides[0] = spare + count;
  job.sides[1] = job.sides[0] + count;
  double *jacobian = job.sides[1] + count;
  job.slopes = jacobian + (ptrdiff_t)count * free_count;
  choose_scales(&job, scaled, residuals, spare);
  /* MINPACK's first step is bounded by this times the values' norm, which may be near zero. */
  const double norm_of_guess = enorm(free_count, scaled);
  const double first_step = norm_of_guess > 0 ? 0.5 * fmax(1, 1 / norm_of_guess) : 0.5;
  const int outcome =
      lmder(serve_minpack, &job, count, free_count, scaled, residuals, jacobian, count,
            problem->tolerance, fmin(100 * problem->tolerance, NEAR_LIMIT / 10), 0,
            MOST_EVALUATIONS, diagonal, GIVEN_SCALING, first_step, 0, &evaluations, &jacobians,
            pivots, work[0], work[1], work[2], work[3], spare);
  if (job.status == TFM_OK) {
    const double norm = enorm(count, residuals);
    problem->converged = outcome != OUT_OF_EVALUATIONS;
    for (int i = 0; i < free_count; i++)
      problem->values[i] = scaled[i] * problem->scales[i];
    add_standard_errors(&job, jacobian, pivots,
                        count > free_count ? norm * norm / (count - free_count) : NAN);
  }
  free(residuals);
  return job.status;
}
