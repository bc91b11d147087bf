/* twofluid fit: adjusts params so that flows or lines match the measurements in a --rows file. */
#include "dsl/cli/least_squares.h"
#include "dsl/cli/points.h"
#include "runtime/core/error.h"

#include <stdlib.h>
#include <string.h>

typedef struct fit {
  tfm_points points;
  tfm_words names;
  const char *units[TFM_MOST_FREE];
  char texts[TFM_MOST_FREE][256];
  const char *overrides[TFM_MOST_FREE];
  size_t *used; /* for each residual, TFM_MOST_FIGURES * row + its figure */
  tfm_least_squares problem;
} fit;

static tfm_status solve_at(fit *job, const double *values, tfm_error *error) {
  for (size_t i = 0; i < job->names.count; i++) {
    snprintf(job->texts[i], sizeof job->texts[i], "%s=%.17g%s%s", job->names.words[i], values[i],
             *job->units[i] ? " " : "", job->units[i]);
    job->overrides[i] = job->texts[i];
  }
  job->points.overrides = job->overrides;
  job->points.override_count = job->names.count;
  return tfm_points_solve(&job->points, error);
}

static double residual_of(const fit *job, size_t index) {
  return tfm_point_error(job->points.results + index / TFM_MOST_FIGURES, index % TFM_MOST_FIGURES);
}

static tfm_status evaluate(void *context, const double *values, double *residuals,
                           tfm_error *error) {
  fit *job = context;
  TFM_TRY(solve_at(job, values, error));
  for (int i = 0; i < job->problem.count; i++)
    residuals[i] = residual_of(job, job->used[i]);
  return TFM_OK;
}

static double rms_error(const fit *job) {
  double squares = 0;
  for (int i = 0; i < job->problem.count; i++)
    squares += pow(residual_of(job, job->used[i]), 2);
  return sqrt(squares / job->problem.count);
}

/* The rows that give no residual: they have no measurement, or no solution at the first guess. */
static size_t count_left_out(const fit *job) {
  size_t rows = job->points.records.rows.count;
  for (int i = 0; i < job->problem.count; i++)
    rows -= i == 0 || job->used[i] / TFM_MOST_FIGURES != job->used[i - 1] / TFM_MOST_FIGURES;
  return rows;
}

static tfm_status read_first_guess(fit *job, size_t index, tfm_error *error) {
  const char *name = job->names.words[index], *text = NULL;
  for (size_t i = 0; i < index; i++)
    if (strcmp(job->names.words[i], name) == 0)
      return TFM_FAIL(error, TFM_BAD_INPUT, "--free names '%s' twice", name);
  for (size_t i = 0; i < job->points.records.column_count; i++)
    if (strcmp(job->points.records.headings[i], name) == 0)
      return TFM_FAIL(error, TFM_BAD_INPUT, "'%s' is both free and a column of %s; keep one", name,
                      job->points.path);
  TFM_TRY(tfm_loaded_param(job->points.analysis->prepared.loaded, name, &text, error));
  char *unit = NULL;
  job->problem.values[index] = strtod(text, &unit);
  job->units[index] = unit + strspn(unit, " ");
  if (unit != text && strlen(name) + strlen(text) < sizeof job->texts[0] - 32) return TFM_OK;
  return TFM_FAIL(error, TFM_BAD_INPUT,
                  "--free: the param '%.60s' is '%.60s', and only a number can be fitted", name,
                  text);
}

static tfm_status choose_residuals(fit *job, tfm_error *error) {
  const size_t count = TFM_MOST_FIGURES * job->points.records.rows.count;
  if (!(job->used = calloc(count, sizeof *job->used))) return TFM_NO_MEMORY(error);
  size_t usable[TFM_MOST_FIGURES] = {0}, opposed[TFM_MOST_FIGURES] = {0};
  for (size_t index = 0; index < count; index++) {
    const double residual = residual_of(job, index);
    if (isnan(residual)) continue;
    job->used[job->problem.count++] = index;
    usable[index % TFM_MOST_FIGURES]++;
    opposed[index % TFM_MOST_FIGURES] += residual < -1;
  }
  if (job->problem.count < job->problem.free)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "%s has %d usable values under %s, "
                    "which cannot determine %d params; add rows, or free fewer",
                    job->points.path, job->problem.count,
                    job->points.whole_lines ? "its measured.* headings"
                                            : "measured.holdup and measured.pressure_gradient",
                    job->problem.free);
  const tfm_point_figure *figures = job->points.figures;
  for (size_t i = 0; i < TFM_MOST_FIGURES; i++)
    if (2 * opposed[i] > usable[i] && figures[i].sign)
      return TFM_FAIL(error, TFM_BAD_INPUT, "%s: %s has the other sign than the model's; %s",
                      job->points.path, figures[i].heading, figures[i].sign);
  return TFM_OK;
}

static void report_parameter(const fit *job, size_t index, json_t *parameters) {
  tfm_findings *findings = &job->points.analysis->findings;
  const char *name = job->names.words[index];
  const double value = job->problem.values[index], error = job->problem.standard_errors[index];
  json_t *entry = TFM_RECORD({"value", value}, {"standard_error", error});
  if (*job->units[index]) tfm_put(findings, entry, "unit", tfm_json_text(job->units[index]));
  tfm_put(findings, parameters, name, entry);
  if (job->problem.on_limit[index])
    tfm_add_warning(findings,
                    "%s ends beside values that the case refuses or that leave a row without "
                    "%s, so it lies on a limit and has no standard error",
                    name, job->points.whole_lines ? "a steady flow" : "an equilibrium");
  else if (job->problem.has_no_effect[index])
    tfm_add_warning(findings, "the data cannot determine %s: no prediction depends on it", name);
  else if (isinf(error))
    tfm_add_warning(findings,
                    "the data cannot determine %s apart from the other free params, which can "
                    "stand in for it; fix one of them",
                    name);
  else if (isnan(error))
    tfm_add_warning(
        findings,
        "there are only as many measured values as params, so there are no standard errors");
  else if (error > fabs(value))
    tfm_add_warning(findings, "the data cannot determine %s: its standard error exceeds its value",
                    name);
}

static tfm_status search(fit *job, tfm_error *error) {
  tfm_findings *findings = &job->points.analysis->findings;
  for (size_t i = 0; i < job->names.count; i++)
    TFM_TRY(read_first_guess(job, i, error));
  TFM_TRY(solve_at(job, job->problem.values, error));
  TFM_TRY(tfm_points_require_any(&job->points, error));
  TFM_TRY(choose_residuals(job, error));
  const double before = rms_error(job);
  TFM_TRY(tfm_minimise_squares(&job->problem, error));
  TFM_TRY(solve_at(job, job->problem.values, error));
  json_t *parameters = json_object();
  for (size_t i = 0; i < job->names.count; i++)
    report_parameter(job, i, parameters);
  tfm_note(findings, "parameters", parameters);
  tfm_note(findings, "rms_before", tfm_json_number(before));
  tfm_note(findings, "rms_after", tfm_json_number(rms_error(job)));
  tfm_note(findings, "left_out", json_integer((json_int_t)count_left_out(job)));
  if (!job->problem.converged)
    tfm_add_warning(findings,
                    "the search ended before it had settled; start it again from these values");
  tfm_points_report(&job->points);
  return TFM_OK;
}

static tfm_status analyse(tfm_analysis *analysis, tfm_error *error) {
  fit job = {.problem = {.evaluate = evaluate, .context = &job}};
  const char *path = tfm_option_value(analysis->arguments, "--rows", 0);
  TFM_TRY(tfm_option_words(analysis, "--free", ',', &job.names, error));
  if (!path || job.names.count == 0 || job.names.count > TFM_MOST_FREE)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "fit needs --rows FILE with the measurements, and --free NAME,... with up to "
                    "%d of the case's params",
                    TFM_MOST_FREE);
  job.problem.free = (int)job.names.count;
  TFM_TRY(tfm_points_read(analysis, path, &job.points, error));
  const tfm_status status = search(&job, error);
  tfm_points_free(&job.points);
  free(job.used);
  return status;
}

static void show(const json_t *summary) {
  tfm_points_show(summary);
  printf("\nThe RMS error went from %.3g%% to %.3g%%", 100 * tfm_number_in(summary, "rms_before"),
         100 * tfm_number_in(summary, "rms_after"));
  if (tfm_number_in(summary, "left_out") > 0)
    printf(" (rows left out of the fit: %.0f)", tfm_number_in(summary, "left_out"));
  puts(", with:\n");
  json_t *parameters = json_object_get(summary, "parameters");
  const char *name = NULL;
  const json_t *entry = NULL;
  json_object_foreach(parameters, name, entry) {
    const char *unit = tfm_text_in(entry, "unit");
    const double error = tfm_number_in(entry, "standard_error");
    printf("  %s = %.7g%s%s, ", name, tfm_number_in(entry, "value"), unit ? " " : "",
           unit ? unit : "");
    if (isnan(error))
      puts("with no standard error");
    else
      printf("standard error %.2g\n", error);
  }
}

static tfm_status execute(const tfm_arguments *arguments, tfm_error *error) {
  return tfm_run_analysis(arguments, analyse, show, error);
}

static const tfm_option options[] = {
    {"--rows", "FILE", "uniform flows, with measured.holdup or measured.pressure_gradient", false},
    {"--line", NULL, "each row is a whole line, with such as measured.inlet_pressure", false},
    {"--free", "NAME,...", "the params to fit, from their values in the case", false},
    {0}};

const tfm_command tfm_fit_command = {.name = "fit",
                                     .operand = "CASE",
                                     .summary = "fit params to measured uniform flows or lines",
                                     .rank = 61,
                                     .reads_case = true,
                                     .writes_folder = true,
                                     .rows_are_flows = true,
                                     .analyses_networks = true,
                                     .options = options,
                                     .execute = execute};
