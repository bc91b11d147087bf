/* Observed orders of accuracy, in time and in space. */
#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/core/root.h"
#include "runtime/start/base_flow.h"
#include "runtime/studies/accuracy.h"
#include "runtime/studies/study_files.h"

#include <stdlib.h>

#define ENERGY_ROUND_OFF 2e-14

/* `size` is the step or the cell length. `resolved` has the errors too, but NaN where they are lost
 * in round-off, so that no order rests on them. The same holds for `drift`. */
typedef struct level {
  const tfm_trial *trial;
  size_t cells;
  double size, drift, energy_order;
  tfm_distance errors, resolved, orders;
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

static void add_row(const tfm_bench *bench, const level *here, bool with_exact_errors) {
  tfm_findings *findings = bench->findings;
  const tfm_trial *trial = here->trial;
  json_t *row = TFM_RECORD({"step", trial->step > 0 ? trial->step : NAN});
  tfm_put(findings, row, "cells", json_integer((json_int_t)here->cells));
  tfm_put(findings, row, "cell_length",
          json_real(tfm_route_length(&bench->setup->route) / (double)here->cells));
  tfm_put(findings, row, "error", tfm_json_number(here->errors.whole));
  tfm_put(findings, row, "resolved",
          isnan(here->errors.whole) ? json_null() : json_boolean(!isnan(here->resolved.whole)));
  tfm_put(findings, row, "order", tfm_json_number(here->orders.whole));
  tfm_put(findings, row, "energy_order", tfm_json_number(here->energy_order));
  tfm_put(findings, row, "errors", tfm_by_field(trial, here->errors.fields));
  tfm_put(findings, row, "orders", tfm_by_field(trial, here->orders.fields));
  if (with_exact_errors)
    tfm_put(findings, row, "exact_errors",
            tfm_by_field(trial, tfm_distance_between(&trial->state, NULL, bench->norm).fields));
  tfm_trial_describe(trial, row, findings);
  tfm_append(findings, findings->rows, row);
  if (trial->order > 0) {
    tfm_note(findings, "method", json_string(trial->method));
    tfm_note(findings, "method_order", json_integer(trial->order));
  }
}

/* The study's order, and each field's, is that of the finest level that has one. */
static void conclude(const char *dimension, const char *advice, tfm_findings *findings) {
  double order = NAN;
  json_t *orders = json_object();
  for (size_t i = 0; i < json_array_size(findings->rows); i++) {
    const json_t *row = json_array_get(findings->rows, i);
    if (!isnan(tfm_number_in(row, "order"))) order = tfm_number_in(row, "order");
    const char *name = NULL;
    json_t *observed = NULL;
    json_object_foreach(json_object_get(row, "orders"), name, observed) {
      if (json_is_number(observed) || !json_object_get(orders, name))
        tfm_put(findings, orders, name, json_incref(observed));
    }
  }
  tfm_note(findings, "in", json_string(dimension));
  tfm_note(findings, "order", tfm_json_number(order));
  tfm_note(findings, "orders", orders);
  tfm_note(findings, "levels", json_incref(findings->rows));
  if (isnan(order))
    tfm_add_warning(findings,
                    "no order can be given: too few levels finished with an error above round-off "
                    "and the reference's own; %s",
                    advice);
}

/* A run that did not take the steps that were asked for shows no order. */
static void measure_in_time(const tfm_bench *bench, const tfm_reference *reference,
                            const level *before, level *here) {
  const double ratio = before->size / here->size;
  here->errors = tfm_distance_between(&here->trial->state, &reference->trial.state, bench->norm);
  const double whole = here->errors.whole;
  here->resolved.whole = tfm_reference_resolves(reference, whole) ? whole : NAN;
  const bool both_count =
      !here->trial->has_other_steps && !before->trial->has_other_steps && before != here;
  here->orders.whole =
      both_count ? order_between(before->resolved.whole, here->resolved.whole, ratio) : NAN;
  for (size_t i = 0; i < TFM_MOST_COMPARED; i++) {
    const double error = here->errors.fields[i];
    here->resolved.fields[i] = tfm_reference_resolves_field(reference, i, error) ? error : NAN;
    here->orders.fields[i] =
        both_count ? order_between(before->resolved.fields[i], here->resolved.fields[i], ratio)
                   : NAN;
  }
  here->energy_order = both_count ? order_between(before->drift, here->drift, ratio) : NAN;
}

static void report_time(const tfm_bench *bench, const tfm_trial *trials, size_t count,
                        const tfm_reference *reference) {
  /* With drag, a drive or open ends the energy changes for physical reasons. */
  const bool conserves =
      bench->kernels->model->conservative && tfm_drive_of(bench->setup, bench->kernels->model) == 0;
  tfm_trial_adopt_warnings(&reference->trial, bench->findings);
  tfm_trial_note_fields(bench, &reference->trial, false, "reference");
  level levels[TFM_MOST_CHOICES];
  for (size_t i = 0; i < count; i++) {
    const double drift = trials[i].energy_drift;
    levels[i] = (level){.trial = trials + i,
                        .cells = bench->setup->cells,
                        .size = trials[i].step,
                        .drift = conserves && fabs(drift) > ENERGY_ROUND_OFF ? drift : NAN};
    measure_in_time(bench, reference, levels + i - (i > 0), levels + i);
    add_row(bench, levels + i, tfm_has_exact_field(bench->kernels->model));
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
  tfm_bench exact = *bench;
  exact.exact_steps = true;
  size_t done = 0;
  while (status == TFM_OK && done < steps.count) {
    status = tfm_trial_run(&exact, tfm_with_fixed_step(bench->setup->time, steps.values[done]),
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

/* `cells` begins at the level before. Errors against the next grid need three grids for an order.
 */
static double order_in_space(const double *cells, bool exact, double coarse, double fine) {
  if (isnan(coarse + fine)) return NAN;
  return exact ? order_between(coarse, fine, cells[1] / cells[0])
               : order_of_triple((triple){cells, coarse, fine});
}

/* `finer` and `before` may be NULL. */
static void measure_in_space(const tfm_bench *bench, const double *cells, const level *before,
                             const tfm_trial *finer, level *here) {
  const tfm_final_state *state = &here->trial->state, none = {0};
  const tfm_distance exact = tfm_distance_between(state, NULL, bench->norm);
  here->errors = tfm_distance_between(state, finer ? &finer->state : &none, bench->norm);
  for (size_t i = 0; i < TFM_MOST_COMPARED; i++) {
    const bool is_exact = i < state->count && state->fields[i].exact;
    double *error = here->errors.fields + i;
    if (is_exact) *error = exact.fields[i];
    here->resolved.fields[i] = *error > 10 * tfm_round_off_in(state, i) ? *error : NAN;
    here->orders.fields[i] = before
                                 ? order_in_space(cells - 1, is_exact, before->resolved.fields[i],
                                                  here->resolved.fields[i])
                                 : NAN;
  }
  if (!isnan(exact.whole)) here->errors.whole = exact.whole;
  here->resolved.whole = here->errors.whole > 100 * TFM_ROUND_OFF ? here->errors.whole : NAN;
  here->orders.whole = before ? order_in_space(cells - 1, !isnan(exact.whole),
                                               before->resolved.whole, here->resolved.whole)
                              : NAN;
}

static void report_space(const tfm_bench *bench, const tfm_trial *trials, size_t count,
                         const double *cells) {
  size_t finest = count - 1;
  while (finest > 0 && !tfm_trial_finished(trials + finest))
    finest--;
  tfm_trial_adopt_warnings(&trials[count - 1], bench->findings);
  tfm_trial_note_fields(bench, trials + finest, true, "next grid");
  const bool has_exact = tfm_has_exact_field(bench->kernels->model);
  level before;
  for (size_t i = 0; i < count; i++) {
    level here = {.trial = trials + i, .cells = (size_t)cells[i], .energy_order = NAN};
    measure_in_space(bench, cells + i, i > 0 ? &before : NULL,
                     i + 1 < count ? trials + i + 1 : NULL, &here);
    add_row(bench, &here, false);
    before = here;
  }
  conclude("space", "try other --cells, or end the case sooner with --set time.stop=T",
           bench->findings);
  const double order = tfm_number_in(bench->findings->summary, "order");
  if (order < (bench->kernels->model->dissipative ? 0.5 : 1.5))
    tfm_add_warning(
        bench->findings,
        "an order of %.2f means that these grids do not resolve the solution at t = %g s; "
        "waves may have steepened into fronts by then. Try finer --cells, or end the case "
        "sooner with --set time.stop=T%s",
        order, bench->setup->time.stop,
        has_exact ? ". Or else the exact solution is not quite one of this case" : "");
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
    time.step =
        time.stop /
        ceil(time.stop / fmin(step_times_cells / (double)bench->setup->cells, stable / 2) - 1e-6);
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
    regridded.exact_steps = bench->setup->exact_steps;
    status = regrid((size_t)cells.values[done], &regridded, context, error);
    if (status == TFM_OK) status = run_on_grid(&regridded, step_times_cells, &trials[done], error);
    if (status == TFM_OK) done++;
  }
  if (done > 0) report_space(bench, trials, done, cells.values);
  release_all(trials, done);
  return status;
}
