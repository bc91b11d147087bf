#include "dsl/cli/least_squares.h"
#include "dsl/cli/points.h"
#include "runtime/core/error.h"

#include <stdlib.h>
#include <string.h>

/* The residual of a row that a trial value leaves without an answer, which turns the search back.
 */
static const double LOST_ROW = 1e3;

typedef struct fit {
  tfm_points points;
  tfm_words names;
  const char *units[TFM_MOST_FREE];
  char texts[TFM_MOST_FREE][256];
  const char *overrides[TFM_MOST_FREE];
  size_t *used; /* for each residual, twice its row plus its quantity */
  tfm_least_squares problem;
  int since_loss; /* evaluations since one lost a row; 0 if none has */
} fit;

static tfm_status solve_at(fit *own, const double *values, tfm_error *error) {
  for (size_t i = 0; i < own->names.count; i++) {
    snprintf(own->texts[i], sizeof own->texts[i], "%s=%.17g%s%s", own->names.words[i], values[i],
             *own->units[i] ? " " : "", own->units[i]);
    own->overrides[i] = own->texts[i];
  }
  own->points.overrides = own->overrides;
  own->points.override_count = own->names.count;
  return tfm_points_solve(&own->points, error);
}

static double residual_of(const fit *own, size_t place) {
  return tfm_point_error(own->points.results + place / 2, (tfm_measured)(place % 2));
}

static tfm_status evaluate(void *context, const double *values, double *residuals,
                           tfm_error *error) {
  fit *own = context;
  TFM_TRY(solve_at(own, values, error));
  own->since_loss += own->since_loss > 0;
  for (int i = 0; i < own->problem.count; i++) {
    residuals[i] = residual_of(own, own->used[i]);
    if (isnan(residuals[i])) residuals[i] = LOST_ROW, own->since_loss = 1;
  }
  return TFM_OK;
}

static double rms_error(const fit *own) {
  double squares = 0;
  for (int i = 0; i < own->problem.count; i++)
    squares += pow(residual_of(own, own->used[i]), 2);
  return sqrt(squares / own->problem.count);
}

/* A row counts if it has a measurement, and the first guess solves it. */
static size_t count_left_out(const fit *own) {
  size_t rows = own->points.records.rows.count;
  for (int i = 0; i < own->problem.count; i++)
    rows -= i == 0 || own->used[i] / 2 != own->used[i - 1] / 2;
  return rows;
}

static tfm_status read_first_guess(fit *own, size_t index, tfm_error *error) {
  const char *name = own->names.words[index], *text = NULL;
  for (size_t i = 0; i < index; i++)
    if (strcmp(own->names.words[i], name) == 0)
      return TFM_FAIL(error, TFM_BAD_INPUT, "--free names '%s' twice", name);
  for (size_t i = 0; i < own->points.records.column_count; i++)
    if (strcmp(own->points.records.headings[i], name) == 0)
      return TFM_FAIL(error, TFM_BAD_INPUT, "'%s' is both free and a column of %s; keep one", name,
                      own->points.path);
  TFM_TRY(tfm_loaded_param(own->points.analysis->prepared.loaded, name, &text, error));
  char *unit = NULL;
  own->problem.values[index] = strtod(text, &unit);
  own->units[index] = unit + strspn(unit, " ");
  if (unit != text && strlen(name) + strlen(text) < sizeof own->texts[0] - 32) return TFM_OK;
  return TFM_FAIL(error, TFM_BAD_INPUT,
                  "--free: the param '%.60s' is '%.60s', and only a number can be fitted", name,
                  text);
}

static tfm_status choose_residuals(fit *own, tfm_error *error) {
  const size_t places = 2 * own->points.records.rows.count;
  if (!(own->used = calloc(places, sizeof *own->used))) return TFM_NO_MEMORY(error);
  size_t gradients = 0, opposed = 0;
  for (size_t place = 0; place < places; place++) {
    const double residual = residual_of(own, place);
    if (isnan(residual)) continue;
    own->used[own->problem.count++] = place;
    gradients += place % 2, opposed += residual < -1;
  }
  if (own->problem.count < own->problem.free)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "%s has %d usable values under measured.holdup and measured.pressure_gradient, "
                    "which cannot determine %d params; add rows, or free fewer",
                    own->points.path, own->problem.count, own->problem.free);
  if (2 * opposed > gradients)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "%s: measured.pressure_gradient has the other sign than the model's; it is "
                    "dp/ds, so a pressure that falls along the flow is negative",
                    own->points.path);
  return TFM_OK;
}

static void report_parameter(const fit *own, size_t index, json_t *parameters) {
  tfm_findings *findings = &own->points.analysis->findings;
  const char *name = own->names.words[index];
  const double value = own->problem.values[index], error = own->problem.standard_errors[index];
  json_t *entry = TFM_RECORD({"value", value}, {"standard_error", error});
  if (*own->units[index]) tfm_put(findings, entry, "unit", tfm_json_text(own->units[index]));
  tfm_put(findings, parameters, name, entry);
  if (own->problem.idle[index])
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

static tfm_status search(fit *own, tfm_error *error) {
  tfm_findings *findings = &own->points.analysis->findings;
  for (size_t i = 0; i < own->names.count; i++)
    TFM_TRY(read_first_guess(own, i, error));
  TFM_TRY(solve_at(own, own->problem.values, error));
  TFM_TRY(tfm_points_require_any(&own->points, error));
  TFM_TRY(choose_residuals(own, error));
  const double before = rms_error(own);
  TFM_TRY(tfm_minimise_squares(&own->problem, error));
  TFM_TRY(solve_at(own, own->problem.values, error));
  json_t *parameters = json_object();
  for (size_t i = 0; i < own->names.count; i++)
    report_parameter(own, i, parameters);
  tfm_note(findings, "parameters", parameters);
  tfm_note(findings, "rms_before", tfm_json_number(before));
  tfm_note(findings, "rms_after", tfm_json_number(rms_error(own)));
  tfm_note(findings, "left_out", json_integer((json_int_t)count_left_out(own)));
  if (!own->problem.converged)
    tfm_add_warning(findings,
                    "the search ended before it had settled; start it again from these values");
  if (own->since_loss > 0 && own->since_loss <= 2 * (own->problem.free + 1))
    tfm_add_warning(findings,
                    "the fit ends beside values that the case refuses or that leave a row without "
                    "an equilibrium, so it lies on a limit and its standard errors do not hold");
  tfm_points_report(&own->points);
  return TFM_OK;
}

static tfm_status analyse(tfm_analysis *analysis, tfm_error *error) {
  fit own = {.problem = {.evaluate = evaluate, .context = &own}};
  const char *path = tfm_option_value(analysis->arguments, "--rows", 0);
  TFM_TRY(tfm_option_words(analysis, "--free", ',', &own.names, error));
  if (!path || own.names.count == 0 || own.names.count > TFM_MOST_FREE)
    return TFM_FAIL(error, TFM_BAD_INPUT,
                    "fit needs --rows FILE with the measurements, and --free NAME,... with up to "
                    "%d of the case's params",
                    TFM_MOST_FREE);
  own.problem.free = (int)own.names.count;
  TFM_TRY(tfm_points_read(analysis, path, &own.points, error));
  const tfm_status status = search(&own, error);
  tfm_points_free(&own.points);
  free(own.used);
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
    const char *unit = json_string_value(json_object_get(entry, "unit"));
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
  return tfm_conduct("fit", arguments, analyse, show, error);
}

static const tfm_option options[] = {
    {"--rows", "FILE", "uniform flows, with measured.holdup or measured.pressure_gradient", false},
    {"--free", "NAME,...", "the params to fit, from their values in the case", false},
    {0}};

const tfm_command tfm_fit_command = {.name = "fit",
                                     .operand = "CASE",
                                     .summary = "fit params of a closure to measured uniform flows",
                                     .rank = 61,
                                     .reads_case = true,
                                     .writes_folder = true,
                                     .rows_are_flows = true,
                                     .options = options,
                                     .execute = execute};
