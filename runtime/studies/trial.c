#include "runtime/studies/trial.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/results/plan.h"
#include "runtime/studies/study_files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

tfm_time tfm_with_fixed_step(tfm_time time, double step) {
  return (tfm_time){.stop = time.stop,
                    .method = time.method,
                    .butcher = time.butcher,
                    .order = time.order,
                    .step = step,
                    .relaxation = time.relaxation};
}

tfm_status tfm_stable_step(const tfm_bench *bench, tfm_time time, double *step, tfm_error *error) {
  tfm_case setup = *bench->setup;
  setup.time = tfm_with_fixed_step(time, 0);
  /* With a method named, the product does not choose an implicit one. */
  if (!time.method && time.butcher.stages == 0 && time.order == 0 &&
      !bench->kernels->model->implicit_by_default)
    setup.time.method = bench->kernels->model->dissipative ? "ssprk3" : "rk4";
  tfm_solver *solver = NULL;
  TFM_TRY(tfm_solver_create(&setup, bench->kernels, &solver, error));
  const tfm_statistics statistics = tfm_solver_statistics(solver);
  *step = isfinite(statistics.stable_step) ? statistics.stable_step : 2 * statistics.step;
  tfm_solver_destroy(solver);
  return TFM_OK;
}

double tfm_dividing_step(double stop, double step) {
  return stop / fmax(8, ceil(stop / step));
}

static tfm_status advance(const tfm_bench *bench, const tfm_time *time, tfm_solver *solver,
                          tfm_trial *trial) {
  char activity[128];
  snprintf(activity, sizeof activity, "%s on %zu cells, %s %g", trial->method, bench->setup->cells,
           time->rtol > 0 ? "rtol" : "step", time->rtol > 0 ? time->rtol : trial->step);
  const long steps_between_checks = 1 + (long)(200000 / bench->setup->cells);
  const tfm_watcher watcher = bench->watcher;
  while (tfm_solver_time(solver) < time->stop) {
    if (watcher.proceed &&
        !watcher.proceed(activity, tfm_solver_time(solver) / time->stop, watcher.context))
      return TFM_FAIL(&trial->failure, TFM_STOPPED, "stopped during the run of %s", activity);
    TFM_TRY(tfm_solver_advance_by(solver, time->stop, steps_between_checks, &trial->failure));
  }
  return TFM_OK;
}

static tfm_status keep_result(const tfm_case *setup, tfm_solver *solver, tfm_trial *trial) {
  const size_t cells = trial->cells = setup->cells;
  trial->space_order = setup->order;
  trial->holdup = malloc((3 * cells + 2 + (setup->faces ? cells + 1 : 0)) * sizeof(double));
  if (!trial->holdup) return TFM_NO_MEMORY(&trial->failure);
  trial->u_upper = trial->holdup + cells;
  trial->u_lower = trial->u_upper + cells + 1;
  memcpy(trial->holdup, tfm_solver_field(solver, TFM_HOLDUP, NULL), cells * sizeof(double));
  memcpy(trial->u_upper, tfm_solver_field(solver, TFM_U_UPPER, NULL), (cells + 1) * sizeof(double));
  memcpy(trial->u_lower, tfm_solver_field(solver, TFM_U_LOWER, NULL), (cells + 1) * sizeof(double));
  if (setup->faces)
    trial->faces = memcpy(trial->u_lower + cells + 1, setup->faces, (cells + 1) * sizeof(double));
  trial->speed = sqrt(setup->gravity * setup->section.height);
  for (size_t i = 0; i <= cells; i++)
    trial->speed = fmax(trial->speed, fmax(fabs(trial->u_upper[i]), fabs(trial->u_lower[i])));

  trial->energy_drift = tfm_solver_diagnostics(solver).energy_drift;
  const tfm_statistics statistics = tfm_solver_statistics(solver);
  trial->solve_seconds = statistics.solve_seconds;
  trial->steps = statistics.steps;
  trial->rhs_evaluations = statistics.rhs_evaluations;
  if (setup->time.step == 0) trial->step = setup->time.stop / (double)statistics.steps;
  return TFM_OK;
}

static tfm_status solve(const tfm_bench *bench, const tfm_case *setup, tfm_solver *solver,
                        tfm_trial *trial) {
  const tfm_statistics statistics = tfm_solver_statistics(solver);
  snprintf(trial->method, sizeof trial->method, "%s", statistics.method);
  trial->order = statistics.order;
  if (setup->time.step == 0) trial->step = statistics.step;
  tfm_plan plan;
  TFM_TRY(tfm_plan_run(setup, solver, false, &plan, &trial->failure));
  TFM_TRY(advance(bench, &setup->time, solver, trial));
  TFM_TRY(keep_result(setup, solver, trial));
  tfm_note(bench->findings, "stop", json_real(setup->time.stop));
  trial->warnings = json_array();
  for (size_t i = 0; tfm_solver_warning(solver, i); i++)
    tfm_append(bench->findings, trial->warnings, json_string(tfm_solver_warning(solver, i)));
  return TFM_OK;
}

tfm_status tfm_trial_run(const tfm_bench *bench, tfm_time time, tfm_trial *trial,
                         tfm_error *error) {
  *trial = (tfm_trial){.step = time.step};
  snprintf(trial->method, sizeof trial->method, "%s", time.method ? time.method : "");
  tfm_case setup = *bench->setup;
  /* The limit is on the steps between two outputs, and a trial has none on the way. */
  if (setup.output.every > 0)
    time.max_num_steps =
        (long)fmin(1e18, (double)time.max_num_steps * ceil(time.stop / setup.output.every));
  setup.time = time;
  setup.output = (tfm_output){.every = time.stop};
  tfm_solver *solver = NULL;
  tfm_status status = tfm_solver_create(&setup, bench->kernels, &solver, &trial->failure);
  if (status == TFM_OK) {
    status = solve(bench, &setup, solver, trial);
    tfm_solver_destroy(solver);
  }
  if (status != TFM_STOPPED && status != TFM_MACHINE_FAULT) return TFM_OK;
  *error = trial->failure;
  return status;
}

void tfm_trial_release(tfm_trial *trial) {
  json_decref(trial->warnings);
  trial->warnings = NULL;
  free(trial->holdup);
  trial->holdup = trial->u_upper = trial->u_lower = trial->faces = NULL;
}

/* The polynomial through the nearest values whose error is two orders above the scheme's. */
static double interpolate(const double *values, size_t count, double index, int order) {
  const size_t wanted = order > 2 ? (size_t)order + 2 : 4, points = count < wanted ? count : wanted;
  const size_t first =
      (size_t)fmax(0, fmin(floor(index) + 1 - (double)wanted / 2, (double)(count - points)));
  double sum = 0;
  for (size_t i = first; i < first + points; i++) {
    double weight = 1;
    for (size_t j = first; j < first + points; j++)
      if (j != i) weight *= (index - (double)j) / ((double)i - (double)j);
    sum += weight * values[i];
  }
  return sum;
}

static double square(double x) {
  return x * x;
}

/* Of the hold-up, at the face between a cell and the next. */
static double slope_after(const tfm_trial *trial, size_t cell) {
  return 2 * (trial->holdup[cell + 1] - trial->holdup[cell]) /
         (trial->faces[cell + 2] - trial->faces[cell]);
}

/* Half the second derivative; infinite in an end cell, which has none. */
static double bend_in(const tfm_trial *trial, size_t cell) {
  if (cell == 0 || cell + 1 == trial->cells) return INFINITY;
  const double *s = trial->faces + cell;
  return 2 * (slope_after(trial, cell) - slope_after(trial, cell - 1)) /
         (s[2] + s[1] - s[0] - s[-1]);
}

/* The hold-up at the centre of a cell that `finer` has in equal parts. A cubic would ring at a step
 * in the section, so this is the flatter of the two nearest parabolas. */
static double holdup_amid(const tfm_trial *finer, size_t cell, size_t parts) {
  const size_t after = cell * parts + parts / 2;
  if (parts % 2 == 1) return finer->holdup[after];
  const double left = bend_in(finer, after - 1), right = bend_in(finer, after);
  const double half = (finer->faces[after + 1] - finer->faces[after]) / 2;
  return (finer->holdup[after - 1] + finer->holdup[after]) / 2 -
         (fabs(left) < fabs(right) ? left : right) * square(half);
}

static double distance_on_unequal_cells(const tfm_trial *trial, const tfm_trial *finer) {
  const size_t parts = finer->cells / trial->cells;
  double sum = 0;
  for (size_t i = 0; i < trial->cells; i++) {
    double velocities = 0;
    for (size_t face = i; face <= i + 1; face++)
      velocities += square(trial->u_upper[face] - finer->u_upper[face * parts]) +
                    square(trial->u_lower[face] - finer->u_lower[face * parts]);
    sum += (trial->faces[i + 1] - trial->faces[i]) *
           (square(trial->holdup[i] - holdup_amid(finer, i, parts)) +
            velocities / (2 * square(finer->speed)));
  }
  return sqrt(sum / (3 * trial->faces[trial->cells]));
}

double tfm_trial_distance(const tfm_trial *trial, const tfm_trial *finer) {
  if (!trial->holdup || !finer->holdup) return NAN;
  if (trial->faces) return distance_on_unequal_cells(trial, finer);
  const double ratio = (double)finer->cells / (double)trial->cells;
  double holdups = 0, velocities = 0;
  for (size_t i = 0; i <= trial->cells; i++) {
    const double face = (double)i * ratio, cell = face + (ratio - 1) / 2;
    if (i < trial->cells)
      holdups += square(trial->holdup[i] -
                        interpolate(finer->holdup, finer->cells, cell, finer->space_order));
    /* An end face stands for half a cell. */
    velocities += (i == 0 || i == trial->cells ? 0.5 : 1) *
                  (square(trial->u_upper[i] -
                          interpolate(finer->u_upper, finer->cells + 1, face, finer->space_order)) +
                   square(trial->u_lower[i] -
                          interpolate(finer->u_lower, finer->cells + 1, face, finer->space_order)));
  }
  return sqrt((holdups + velocities / square(finer->speed)) / (3 * (double)trial->cells));
}

void tfm_trial_adopt_warnings(const tfm_trial *trial, tfm_findings *findings) {
  for (size_t i = 0; i < json_array_size(trial->warnings); i++)
    tfm_add_warning(findings, "%s", json_string_value(json_array_get(trial->warnings, i)));
}

/* Each run meets the same trouble at a slightly different time and place. */
static bool same_but_for_numbers(const char *a, const char *b) {
  static const char in_number[] = "0123456789.e+-";
  for (;; a++, b++) {
    a += strspn(a, in_number);
    b += strspn(b, in_number);
    if (*a != *b || !*a) return *a == *b;
  }
}

static json_t *own_warnings(const tfm_trial *trial, const json_t *known) {
  char text[sizeof trial->failure.message] = "";
  size_t used = 0;
  for (size_t i = 0; i < json_array_size(trial->warnings); i++) {
    const char *warning = json_string_value(json_array_get(trial->warnings, i));
    bool is_known = false;
    for (size_t k = 0; k < json_array_size(known); k++)
      is_known |= same_but_for_numbers(warning, json_string_value(json_array_get(known, k)));
    if (!is_known && used < sizeof text)
      used += (size_t)snprintf(text + used, sizeof text - used, "%s%s", used ? "; " : "", warning);
  }
  return used > 0 ? json_string(text) : json_null();
}

void tfm_trial_describe(const tfm_trial *trial, json_t *row, tfm_findings *findings) {
  const bool finished = trial->holdup != NULL;
  tfm_put(findings, row, "energy_drift", tfm_json_number(finished ? trial->energy_drift : NAN));
  tfm_put(findings, row, "steps", finished ? json_integer(trial->steps) : json_null());
  tfm_put(findings, row, "rhs_evaluations",
          finished ? json_integer(trial->rhs_evaluations) : json_null());
  tfm_put(findings, row, "solve_seconds", tfm_json_number(finished ? trial->solve_seconds : NAN));
  tfm_put(findings, row, "status", json_string(finished ? "finished" : "failed"));
  tfm_put(findings, row, "reason", finished ? json_null() : json_string(trial->failure.message));
  tfm_put(findings, row, "warning",
          own_warnings(trial, json_object_get(findings->summary, "warnings")));
}
