/* Adjusts params so that uniform flows or whole lines match the measurements in a --rows file. */
#include "dsl/cli/fit/free_params.h"
#include "dsl/cli/points.h"
#include "runtime/core/error.h"

#include <stdlib.h>
#include <string.h>

/* A line's derivatives have about five digits, and a uniform flow's differences more. */
static const double TOLERANCE_OF_LINES = 1e-9, TOLERANCE_OF_FLOWS = 1e-12;

typedef struct fit {
  tfm_points points;
  tfm_free_params fitted;
  size_t *used; /* for each residual, TFM_MOST_FIGURES * row + its figure */
} fit;

static tfm_status solve_at(fit *job, const double *values, bool with_slopes, tfm_error *error) {
  tfm_set_free_params(&job->fitted, values);
  job->points.overrides = job->fitted.overrides;
  job->points.override_count = job->fitted.params.count;
  job->points.params = with_slopes ? &job->fitted.params : NULL;
  return tfm_points_solve(&job->points, error);
}

static double residual_of(const fit *job, size_t index) {
  return tfm_point_error(job->points.results + index / TFM_MOST_FIGURES, index % TFM_MOST_FIGURES);
}

static tfm_status evaluate(void *context, const double *values, double *residuals, double *slopes,
                           tfm_error *error) {
  fit *job = context;
  const size_t count = (size_t)job->fitted.problem.count;
  TFM_TRY(solve_at(job, values, slopes != NULL, error));
  for (size_t i = 0; i < count; i++) {
    const tfm_point_result *result = job->points.results + job->used[i] / TFM_MOST_FIGURES;
    const size_t figure = job->used[i] % TFM_MOST_FIGURES;
    residuals[i] = residual_of(job, job->used[i]);
    for (size_t k = 0; slopes && k < job->fitted.params.count; k++)
      slopes[k * count + i] =
          result->slopes[k][figure] * job->fitted.params.list[k].size / result->measured[figure];
  }
  return TFM_OK;
}

static double rms_error(const fit *job) {
  double squares = 0;
  for (int i = 0; i < job->fitted.problem.count; i++)
    squares += pow(residual_of(job, job->used[i]), 2);
  return sqrt(squares / job->fitted.problem.count);
}

/* The rows that give no residual: they have no measurement, or no solution at the first guess. */
static size_t count_left_out(const fit *job) {
  size_t rows = job->points.records.rows.count;
  for (int i = 0; i < job->fitted.problem.count; i++)
    rows -= i == 0 || job->used[i] / TFM_MOST_FIGURES != job->used[i - 1] / TFM_MOST_FIGURES;
  return rows;
}

static tfm_status choose_residuals(fit *job, tfm_error *error) {
  const size_t count = TFM_MOST_FIGURES * job->points.records.rows.count;
  if (!(job->used = calloc(count, sizeof *job->used))) return TFM_NO_MEMORY(error);
  size_t usable[TFM_MOST_FIGURES] = {0}, opposed[TFM_MOST_FIGURES] = {0};
  for (size_t index = 0; index < count; index++) {
    const double residual = residual_of(job, index);
    if (isnan(residual)) continue;
    job->used[job->fitted.problem.count++] = index;
    usable[index % TFM_MOST_FIGURES]++;
    opposed[index % TFM_MOST_FIGURES] += residual < -1;
  }
  if (job->fitted.problem.count < job->fitted.problem.free)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "%s has %d usable values under %s, "
                    "which cannot determine %d params; add rows, or free fewer",
                    job->points.path, job->fitted.problem.count,
                    job->points.whole_lines ? "its measured.* headings"
                                            : "measured.holdup and measured.pressure_gradient",
                    job->fitted.problem.free);
  const tfm_point_figure *figures = job->points.figures;
  for (size_t i = 0; i < TFM_MOST_FIGURES; i++)
    if (2 * opposed[i] > usable[i] && figures[i].sign)
      return TFM_FAIL(error, TFM_BAD_INPUT, "%s: %s has the other sign than the model's; %s",
                      job->points.path, figures[i].heading, figures[i].sign);
  return TFM_OK;
}

static tfm_status search(fit *job, tfm_error *error) {
  tfm_findings *findings = &job->points.analysis->findings;
  tfm_least_squares *problem = &job->fitted.problem;
  for (size_t i = 0; i < job->fitted.names.count; i++)
    for (size_t column = 0; column < job->points.records.column_count; column++)
      if (strcmp(job->points.records.headings[column], job->fitted.names.words[i]) == 0)
        return TFM_FAIL(error, TFM_BAD_INPUT, "'%s' is both free and a column of %s; keep one",
                        job->fitted.names.words[i], job->points.path);
  problem->gives_slopes = job->points.whole_lines;
  problem->tolerance = job->points.whole_lines ? TOLERANCE_OF_LINES : TOLERANCE_OF_FLOWS;
  TFM_TRY(solve_at(job, problem->values, false, error));
  TFM_TRY(tfm_points_require_any(&job->points, error));
  TFM_TRY(choose_residuals(job, error));
  const double before = rms_error(job);
  TFM_TRY(tfm_minimise_squares(problem, error));
  TFM_TRY(solve_at(job, problem->values, false, error));
  tfm_note_free_params(&job->fitted,
                       job->points.whole_lines ? "leave a row without a steady flow"
                                               : "leave a row without an equilibrium",
                       findings);
  tfm_note(findings, "rms_before", tfm_json_number(before));
  tfm_note(findings, "rms_after", tfm_json_number(rms_error(job)));
  tfm_note(findings, "left_out", json_integer((json_int_t)count_left_out(job)));
  tfm_points_report(&job->points);
  return TFM_OK;
}

tfm_status tfm_fit_rows(tfm_analysis *analysis, tfm_error *error) {
  fit job = {.fitted.problem = {.evaluate = evaluate, .context = &job}};
  TFM_TRY(tfm_read_free_params(analysis, &job.fitted, error));
  TFM_TRY(tfm_points_read(analysis, tfm_option_value(analysis->arguments, "--rows", 0), &job.points,
                          error));
  const tfm_status status = search(&job, error);
  tfm_points_free(&job.points);
  free(job.used);
  return status;
}

void tfm_show_rows_fit(const json_t *summary) {
  tfm_points_show(summary);
  printf("\nThe RMS error went from %.3g%% to %.3g%%", 100 * tfm_number_in(summary, "rms_before"),
         100 * tfm_number_in(summary, "rms_after"));
  if (tfm_number_in(summary, "left_out") > 0)
    printf(" (rows left out of the fit: %.0f)", tfm_number_in(summary, "left_out"));
  puts(", with:\n");
  tfm_show_free_params(summary);
}
