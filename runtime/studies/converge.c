/* Observed orders of accuracy, in time and in space. */
#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/core/root.h"
#include "runtime/start/base_flow.h"
#include "runtime/studies/accuracy.h"
#include "runtime/studies/study_files.h"

#include <stdlib.h>

#define ENERGY_ROUND_OFF 2e-14

/* `error` and `drift` are NaN where they are lost in round-off, so that no order rests on them. */
typedef struct level {
  double size, error, drift;
} level;

static double order_between(double coarse, double fine, double ratio) {
  return log(fabs(coarse / fine)) / log(ratio);
}

/* The least-squares slope of the drift. A drift may change sign, which spoils any single pair. */
static double drift_slope(const level *levels, size_t count) {
  double n = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (size_t i = 0; i < count; i++) {
    if (isnan(levels[i].drift)) continue;
    const double size = log(levels[i].size), drift = log(fabs(levels[i].drift));
    n++, x += size, y += drift, xx += size * size, xy += size * drift;
  }
  return n < 2 ? NAN : (n * xy - x * y) / (n * xx - x * x);
}

static void add_row(const tfm_bench *bench, const tfm_trial *trial, size_t cells, double error,
                    bool resolved, double order, double energy_order) {
  tfm_findings *findings = bench->findings;
  json_t *row = TFM_RECORD({"step", trial->step > 0 ? trial->step : NAN});
  tfm_put(findings, row, "cells", json_integer((json_int_t)cells));
  tfm_put(findings, row, "cell_length",
          json_real(tfm_route_length(&bench->setup->route) / (double)cells));
  tfm_put(findings, row, "error", tfm_json_number(error));
  tfm_put(findings, row, "resolved", isnan(error) ? json_null() : json_boolean(resolved));
  tfm_put(findings, row, "order", tfm_json_number(order));
  tfm_put(findings, row, "energy_order", tfm_json_number(energy_order));
  tfm_trial_describe(trial, row, findings);
  tfm_append(findings, findings->rows, row);
  if (trial->order > 0) {
    tfm_note(findings, "method", json_string(trial->method));
    tfm_note(findings, "method_order", json_integer(trial->order));
  }
}

/* The study's order is that of the finest level that has one. */
static void conclude(const char *dimension, const char *advice, tfm_findings *findings) {
  double order = NAN;
  for (size_t i = 0; i < json_array_size(findings->rows); i++) {
    const double observed = tfm_number_in(json_array_get(findings->rows, i), "order");
    if (!isnan(observed)) order = observed;
  }
  tfm_note(findings, "in", json_string(dimension));
  tfm_note(findings, "order", tfm_json_number(order));
  tfm_note(findings, "levels", json_incref(findings->rows));
  if (isnan(order))
    tfm_add_warning(findings,
                    "no order can be given: too few levels finished with an error above round-off "
                    "and the reference's own; %s",
                    advice);
}

static void report_time(const tfm_bench *bench, const tfm_trial *trials, size_t count,
                        const tfm_reference *reference) {
  /* With drag, a drive or open ends the energy changes for physical reasons. */
  const bool conserves =
      bench->kernels->model->conservative && tfm_drive_of(bench->setup, bench->kernels->model) == 0;
  tfm_trial_adopt_warnings(&reference->trial, bench->findings);
  level levels[TFM_MOST_CHOICES], previous = {NAN, NAN, NAN};
  for (size_t i = 0; i < count; i++) {
    const double error = tfm_trial_distance(&trials[i], &reference->trial);
    const double drift = trials[i].energy_drift;
    const level here = {trials[i].step, tfm_reference_resolves(reference, error) ? error : NAN,
                        conserves && fabs(drift) > ENERGY_ROUND_OFF ? drift : NAN};
    const double ratio = previous.size / here.size;
    add_row(bench, &trials[i], bench->setup->cells, error, !isnan(here.error),
            order_between(previous.error, here.error, ratio),
            order_between(previous.drift, here.drift, ratio));
    levels[i] = previous = here;
  }
  conclude("time",
           "try other --steps, or --set time.stop=T at a time when the flow is still changing",
           bench->findings);
  tfm_note(bench->findings, "energy_order", tfm_json_number(drift_slope(levels, count)));
  tfm_note(bench->findings, "reference", tfm_reference_describe(reference, bench->findings));
}

static tfm_status choose_steps(const tfm_bench *bench, size_t levels, tfm_numbers *steps,
                               tfm_error *error) {
  double stable = 0;
  TFM_TRY(tfm_stable_step(bench, bench->setup->time, &stable, error));
  const double largest = tfm_dividing_step(bench->setup->time.stop, 0.75 * stable);
  for (steps->count = 0; steps->count < levels; steps->count++)
    steps->values[steps->count] = ldexp(largest, -(int)steps->count);
  return TFM_OK;
}

static void release_all(tfm_trial *trials, size_t count) {
  for (size_t i = 0; i < count; i++)
    tfm_trial_release(&trials[i]);
  free(trials);
}

tfm_status tfm_converge_in_time(const tfm_bench *bench, tfm_numbers steps, size_t levels,
                                tfm_error *error) {
  if (steps.count == 0) TFM_TRY(choose_steps(bench, levels, &steps, error));
  tfm_trial *trials = calloc(TFM_MOST_CHOICES, sizeof *trials);
  if (!trials) return TFM_NO_MEMORY(error);
  tfm_reference reference;
  tfm_status status = tfm_reference_begin(bench, &reference, error);
  size_t done = 0;
  while (status == TFM_OK && done < steps.count) {
    status = tfm_trial_run(bench, tfm_with_fixed_step(bench->setup->time, steps.values[done]),
                           &trials[done], error);
    if (status == TFM_OK) done++;
  }
  if (status == TFM_OK) status = tfm_reference_tighten(bench, &reference, trials, done, error);
  if (done > 0) report_time(bench, trials, done, &reference);
  tfm_trial_release(&reference.trial);
  release_all(trials, done);
  return status;
}

/* Three grids and the two differences between their solutions. */
typedef struct triple {
  const double *cells;
  double coarse, fine;
} triple;

static double order_mismatch(double order, void *context) {
  const triple *grids = context;
  const double coarse = expm1(order * log(grids->cells[1] / grids->cells[0]));
  const double fine = -expm1(order * log(grids->cells[1] / grids->cells[2]));
  return log(coarse / fine) - log(grids->coarse / grids->fine);
}

/* Solves (h0^p - h1^p) / (h1^p - h2^p) = coarse / fine, since the ratios of the grids may differ.
 */
static double order_of_triple(triple grids) {
  const double low = -10, high = 21; /* no bisection of these lands on 0 */
  const double at_low = order_mismatch(low, &grids), at_high = order_mismatch(high, &grids);
  if (!(at_low * at_high < 0)) return NAN;
  return tfm_find_root(order_mismatch, &grids, low, at_low, high, at_high);
}

static void report_space(const tfm_bench *bench, const tfm_trial *trials, size_t count,
                         const double *cells) {
  tfm_trial_adopt_warnings(&trials[count - 1], bench->findings);
  double previous = NAN;
  for (size_t i = 0; i < count; i++) {
    const double error = i + 1 < count ? tfm_trial_distance(&trials[i], &trials[i + 1]) : NAN;
    const bool resolved = error > 100 * TFM_ROUND_OFF;
    const double order =
        i > 0 && resolved ? order_of_triple((triple){cells + i - 1, previous, error}) : NAN;
    add_row(bench, &trials[i], (size_t)cells[i], error, resolved, order, NAN);
    previous = resolved ? error : NAN;
  }
  conclude("space", "try other --cells, or end the case sooner with --set time.stop=T",
           bench->findings);
  const double order = tfm_number_in(bench->findings->summary, "order");
  if (order < (bench->kernels->model->dissipative ? 0.5 : 1.5))
    tfm_add_warning(
        bench->findings,
        "an order of %.2f means that these grids do not resolve the solution at t = %g s; "
        "waves may have steepened into fronts by then. Try finer --cells, or end the case "
        "sooner with --set time.stop=T",
        order, bench->setup->time.stop);
}

/* A fixed step shrinks with the cells, and faster where the stability limit does. */
static tfm_status run_on_grid(const tfm_bench *bench, double step_times_cells, tfm_trial *trial,
                              tfm_error *error) {
  tfm_time time = bench->setup->time;
  const bool high_order = bench->setup->order > 2;
  /* The case's own method would hide such an order behind its error in time. */
  if (high_order) time = (tfm_time){.stop = time.stop, .method = "fehlberg_13_7_8"};
  double stable = 0;
  TFM_TRY(tfm_stable_step(bench, time, &stable, error));
  if (high_order)
    time.step = tfm_dividing_step(time.stop, stable / 3);
  else if (time.step > 0)
    time.step = fmin(step_times_cells / (double)bench->setup->cells, stable / 2);
  return tfm_trial_run(bench, time, trial, error);
}

tfm_status tfm_converge_in_space(const tfm_bench *bench, tfm_numbers cells, tfm_regrid *regrid,
                                 void *context, tfm_error *error) {
  tfm_trial *trials = calloc(TFM_MOST_CHOICES, sizeof *trials);
  if (!trials) return TFM_NO_MEMORY(error);
  const double step_times_cells = bench->setup->time.step * (double)bench->setup->cells;
  tfm_status status = TFM_OK;
  size_t done = 0;
  while (status == TFM_OK && done < cells.count) {
    tfm_bench regridded = *bench;
    status = regrid((size_t)cells.values[done], &regridded, context, error);
    if (status == TFM_OK) status = run_on_grid(&regridded, step_times_cells, &trials[done], error);
    if (status == TFM_OK) done++;
  }
  if (done > 0) report_space(bench, trials, done, cells.values);
  release_all(trials, done);
  return status;
}
