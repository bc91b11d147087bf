/* Adjusts params so that a run matches trends that were measured over time. Each trend counts by
 * its own scatter about the fit, so the search is repeated until those scatters have settled. */
#include "dsl/cli/columns.h"
#include "dsl/cli/fit/free_params.h"
#include "dsl/cli/fit/history.h"
#include "runtime/core/error.h"
#include "runtime/studies/sensitivity/traces.h"

#include <math.h>
#include <string.h>

enum { MOST_ROUNDS = 4 };

static const double SETTLED = 1.15; /* the most that two scatters' ratio may still change by */
static const double LEAST_SCATTER = 1e-6; /* of a trend's size, as a run is no more exact */

/* The gain in the sum of squares, each of about 1, that a tenth of a standard error makes. */
static const double NOT_WORTH_GAINING = 0.01;

/* Above this correlation of successive residuals, the standard errors allow for it. */
static const double CORRELATED = 0.3;

typedef struct fit {
  tfm_analysis *analysis;
  tfm_bench bench;
  tfm_free_params fitted;
  tfm_measured_history history;
  const char *names[TFM_MOST_MEASURED_TRENDS];
  double scatters[TFM_MOST_MEASURED_TRENDS];
  tfm_traces traces;
  double traced_at[TFM_MOST_FREE]; /* the values for which the traces have their slopes */
  double *first_guess;
} fit;

static void release(fit *job) {
  tfm_measured_history_free(&job->history);
  free(job->traces.values);
}

static size_t value_count(const fit *job) {
  return job->history.time_count * job->history.trend_count;
}

static tfm_status trace(fit *job, const double *values, bool with_slopes, tfm_error *error) {
  const size_t bytes = job->fitted.params.count * sizeof(double);
  if (with_slopes && memcmp(values, job->traced_at, bytes) == 0) return TFM_OK;
  job->traced_at[0] = NAN;
  tfm_set_free_params(&job->fitted, values);
  const tfm_loading loading = {job->analysis->host, job->analysis->arguments, job->fitted.overrides,
                               job->fitted.params.count};
  tfm_prepared prepared;
  TFM_TRY(tfm_prepare(loading.host, loading.arguments, loading.overrides, loading.override_count,
                      &prepared, error));
  tfm_perturbed perturbed = {0};
  tfm_status status =
      with_slopes ? tfm_perturb(loading, prepared.loaded, &job->fitted.params, &perturbed, error)
                  : TFM_OK;
  job->bench.setup = prepared.setup, job->bench.kernels = prepared.kernels;
  if (status == TFM_OK) status = tfm_trace_run(&job->bench, &perturbed.all, &job->traces, error);
  tfm_perturbed_free(&perturbed);
  tfm_loaded_free(prepared.loaded);
  if (status == TFM_OK && with_slopes) memcpy(job->traced_at, values, bytes);
  return status;
}

static tfm_status evaluate(void *context, const double *values, double *residuals, double *slopes,
                           tfm_error *error) {
  fit *job = context;
  const tfm_status status = trace(job, values, slopes != NULL, error);
  if (status == TFM_MACHINE_FAULT || status == TFM_STOPPED) return status;
  const size_t all = value_count(job), count = (size_t)job->fitted.problem.count;
  for (size_t i = 0, used = 0; i < all; i++) {
    const double measured = job->history.values[i],
                 scatter = job->scatters[i % job->history.trend_count];
    if (isnan(measured)) continue;
    residuals[used] = status == TFM_OK ? (job->traces.values[i] - measured) / scatter : NAN;
    for (size_t k = 0; slopes && k < job->fitted.params.count; k++)
      slopes[k * count + used] =
          job->traces.values[(k + 1) * all + i] * job->fitted.params.list[k].size / scatter;
    used++;
  }
  return TFM_OK;
}

typedef struct misfit {
  double rms, correlation, size;
} misfit;

static misfit misfit_of(const fit *job, const double *predicted, size_t trend) {
  double squares = 0, products = 0, last = 0, size = 0;
  for (size_t i = trend; i < value_count(job); i += job->history.trend_count) {
    const double miss = predicted[i] - job->history.values[i];
    if (isnan(job->history.values[i])) continue;
    squares += miss * miss, products += miss * last, last = miss;
    size = fmax(size, fabs(job->history.values[i]));
  }
  return (misfit){sqrt(squares / (double)job->history.trends[trend].count),
                  squares > 0 ? products / squares : 0, size};
}

/* Gives whether they have settled. */
static bool take_scatters(fit *job) {
  double least = INFINITY, most = 0;
  for (size_t i = 0; i < job->history.trend_count; i++) {
    const misfit own = misfit_of(job, job->traces.values, i);
    const double scatter = fmax(own.rms, own.size > 0 ? LEAST_SCATTER * own.size : 1);
    least = fmin(least, job->scatters[i] / scatter), most = fmax(most, job->scatters[i] / scatter);
    job->scatters[i] = scatter;
  }
  return most <= SETTLED * least;
}

/* Residuals that follow each other hold less information than their number says. This takes them
 * for an autoregression of the first order. */
static void allow_for_correlation(fit *job) {
  double worst = 0;
  const char *heading = NULL;
  for (size_t i = 0; i < job->history.trend_count; i++) {
    const misfit own = misfit_of(job, job->traces.values, i);
    const double by_chance = 3 / sqrt((double)job->history.trends[i].count);
    if (own.correlation > fmax(worst, by_chance))
      worst = own.correlation, heading = job->history.trends[i].heading;
  }
  if (worst <= CORRELATED) return;
  const double factor = sqrt((1 + worst) / (1 - worst));
  for (size_t i = 0; i < job->fitted.params.count; i++)
    job->fitted.problem.standard_errors[i] *= factor;
  tfm_add_warning(
      &job->analysis->findings,
      "the misfit of '%s' is not noise: successive values have a correlation of %.2g, so the "
      "model may lack something. The standard errors are widened %.2g times for that",
      heading, worst, factor);
}

static void note_trends(const fit *job) {
  tfm_findings *findings = &job->analysis->findings;
  const tfm_measured_history *history = &job->history;
  json_t *trends = json_array();
  for (size_t i = 0; i < history->trend_count; i++) {
    const tfm_measured_trend *own = history->trends + i;
    tfm_append(findings, trends,
               json_pack("{so so ss sI so so}", "column", tfm_json_text(own->heading), "trend",
                         tfm_json_text(own->name), "unit", own->unit, "count",
                         (json_int_t)own->count, "rms_before",
                         tfm_json_number(misfit_of(job, job->first_guess, i).rms), "rms_after",
                         tfm_json_number(misfit_of(job, job->traces.values, i).rms)));
  }
  tfm_note(findings, "trends", trends);
  for (size_t row = 0, at = 0; row < history->time_count; row++) {
    json_t *entry = TFM_RECORD({"time", history->times[row]});
    for (size_t i = 0; i < history->trend_count; i++, at++) {
      const tfm_named_number values[] = {{"measured", history->values[at]},
                                         {"fitted", job->traces.values[at]},
                                         {"first_guess", job->first_guess[at]}};
      for (size_t k = 0; k < TFM_COUNT(values); k++) {
        char key[TFM_LONGEST_HEADING + 16];
        snprintf(key, sizeof key, "%s.%s", values[k].key, history->trends[i].heading);
        tfm_put(findings, entry, key, tfm_json_number(values[k].value));
      }
    }
    tfm_append(findings, findings->rows, entry);
  }
  tfm_note(findings, "history", json_incref(findings->rows));
}

static tfm_status read_history(fit *job, tfm_error *error) {
  const tfm_prepared *prepared = &job->analysis->prepared;
  tfm_solver *solver = NULL;
  TFM_TRY(tfm_solver_create(prepared->setup, prepared->kernels, &solver, error));
  tfm_readout results;
  tfm_status status = tfm_readout_open(&results, solver, error);
  if (status == TFM_OK) status = tfm_read_history(job->analysis, &results, &job->history, error);
  tfm_readout_close(&results);
  tfm_solver_destroy(solver);
  return status;
}

static tfm_status prepare(fit *job, tfm_error *error) {
  const tfm_measured_history *history = &job->history;
  tfm_least_squares *problem = &job->fitted.problem;
  TFM_TRY(tfm_read_free_params(job->analysis, &job->fitted, error));
  TFM_TRY(read_history(job, error));
  for (size_t i = 0; i < history->trend_count; i++) {
    job->names[i] = history->trends[i].name;
    problem->count += (int)history->trends[i].count;
  }
  if (problem->count <= problem->free)
    return TFM_REFUSE(error, "",
                      "the history has %d values within the run, which cannot determine %d params",
                      problem->count, problem->free);
  problem->tolerance = NOT_WORTH_GAINING / problem->count;
  const size_t blocks = job->fitted.params.count + 1;
  job->traces = (tfm_traces){history->time_count,
                             history->trend_count,
                             history->times,
                             job->names,
                             tfm_allocate((blocks + 1) * value_count(job), sizeof(double)),
                             0};
  if (!job->traces.values) return TFM_NO_MEMORY(error);
  job->first_guess = job->traces.values + blocks * value_count(job);
  TFM_TRY(tfm_begin_runs(job->analysis, &job->bench, error));
  job->bench.findings = NULL; /* only the last run's warnings count */
  return TFM_OK;
}

tfm_status tfm_fit_history(tfm_analysis *analysis, tfm_error *error) {
  TFM_AUTO(release) fit job = {analysis, .traced_at = {NAN}};
  tfm_least_squares *problem = &job.fitted.problem;
  *problem = (tfm_least_squares){.evaluate = evaluate, .context = &job, .gives_slopes = true};
  TFM_TRY(prepare(&job, error));
  TFM_TRY(trace(&job, problem->values, true, error));
  memcpy(job.first_guess, job.traces.values, value_count(&job) * sizeof(double));
  take_scatters(&job);
  for (int round = 0; round < MOST_ROUNDS; round++) {
    TFM_TRY(tfm_minimise_squares(problem, error));
    TFM_TRY(trace(&job, problem->values, true, error));
    if (take_scatters(&job)) break;
  }
  if (job.traces.period > 0)
    tfm_add_warning(
        &analysis->findings,
        "the flow cycles by itself, with a period of about %.3g s. The fit may have matched "
        "only the cycle's phase, and its standard errors mean little",
        job.traces.period);
  job.bench.findings = &analysis->findings;
  TFM_TRY(trace(&job, problem->values, false, error));
  allow_for_correlation(&job);
  tfm_note_free_params(&job.fitted, "make the run fail", &analysis->findings);
  note_trends(&job);
  return TFM_OK;
}

void tfm_show_history_fit(const json_t *summary) {
  TFM_PRINT_COLUMNS(json_object_get(summary, "trends"), {"column", "column", 0},
                    {"trend", "trend", 0}, {"count", "values", 0},
                    {"rms_before", "RMS error before", 3}, {"rms_after", "after", 3},
                    {"unit", "unit", 0});
  puts("\nFitted:\n");
  tfm_show_free_params(summary);
}
