#include "runtime/studies/trial.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/results/plan.h"
#include "runtime/studies/study_files.h"

#include <math.h>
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

/* With a tolerance, a few steps that something else has set do not skew a comparison. */
static void note_steps(const tfm_time *time, const tfm_solver *solver, tfm_trial *trial) {
  const tfm_imposed imposed = tfm_solver_imposed(solver);
  const double whole_steps = time->stop / time->step;
  trial->has_other_steps = time->step > 0 && imposed.steps > 0;
  if (trial->has_other_steps || 20 * imposed.steps > trial->steps)
    snprintf(trial->step_note, sizeof trial->step_note,
             "%ld of the %ld steps were set by %s, and not by the %s", imposed.steps, trial->steps,
             imposed.limit,
             time->step > 0  ? "step"
             : time->cfl > 0 ? "cfl"
                             : "tolerance");
  else if (time->step > 0 && fabs(whole_steps - round(whole_steps)) > 1e-6)
    snprintf(trial->step_note, sizeof trial->step_note,
             "the step does not divide the stop time, so %s shorter",
             time->relaxation ? "all steps are" : "the last one is");
}

static tfm_status keep_result(const tfm_case *setup, tfm_solver *solver, tfm_trial *trial) {
  if (!tfm_final_state_take(solver, setup, &trial->state)) {
    tfm_final_state_release(&trial->state);
    return TFM_NO_MEMORY(&trial->failure);
  }
  trial->energy_drift = tfm_solver_diagnostics(solver).energy_drift;
  const tfm_statistics statistics = tfm_solver_statistics(solver);
  trial->solve_seconds = statistics.solve_seconds;
  trial->steps = statistics.steps;
  trial->rhs_evaluations = statistics.rhs_evaluations;
  if (setup->time.step == 0) trial->step = setup->time.stop / (double)statistics.steps;
  snprintf(trial->step_limit, sizeof trial->step_limit, "%s", statistics.limit);
  note_steps(&setup->time, solver, trial);
  return TFM_OK;
}

static tfm_status solve(const tfm_bench *bench, const tfm_case *setup, tfm_solver *solver,
                        tfm_trial *trial) {
  const tfm_statistics statistics = tfm_solver_statistics(solver);
  snprintf(trial->method, sizeof trial->method, "%s", statistics.method);
  trial->order = statistics.order;
  if (setup->time.step == 0) trial->step = statistics.step;
  tfm_solver_begin_study(solver);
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
  setup.exact_steps = bench->exact_steps;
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
  tfm_final_state_release(&trial->state);
}

json_t *tfm_by_field(const tfm_trial *trial, const double *numbers) {
  json_t *object = json_object();
  for (size_t i = 0; i < trial->state.count; i++)
    if (json_object_set_new(object, trial->state.fields[i].about.name,
                            tfm_json_number(numbers[i]))) {
      json_decref(object);
      return NULL;
    }
  return object;
}

static json_t *profile_of(const tfm_final_state *state, const tfm_compared_field *field,
                          tfm_findings *findings) {
  enum { MOST_POINTS = 200 };
  json_t *places = json_array(), *computed = json_array(), *exact = json_array();
  const size_t count = tfm_count_of(&field->about, state->cells);
  const size_t shown = count < MOST_POINTS ? count : MOST_POINTS;
  for (size_t k = 0; k < shown; k++) {
    const size_t i = k * (count - 1) / (shown - 1);
    const double *s = state->faces + i;
    tfm_append(findings, places, json_real(count > state->cells ? s[0] : (s[0] + s[1]) / 2));
    tfm_append(findings, computed, tfm_json_number(field->values[i]));
    tfm_append(findings, exact, tfm_json_number(field->exact[i]));
  }
  return json_pack("{so so so}", "s", places, "computed", computed, "exact", exact);
}

void tfm_trial_note_fields(const tfm_bench *bench, const tfm_trial *trial, bool against_exact,
                           const char *otherwise) {
  tfm_findings *findings = bench->findings;
  tfm_note(findings, "norm", json_string(tfm_norm_names[bench->norm]));
  if (!tfm_trial_finished(trial)) return;
  json_t *fields = json_object();
  for (size_t i = 0; i < trial->state.count; i++) {
    const tfm_compared_field *field = trial->state.fields + i;
    json_t *entry = json_pack("{ss ss}", "unit", field->about.unit, "against",
                              against_exact && field->exact ? "exact" : otherwise);
    if (field->exact)
      tfm_put(findings, entry, "profile", profile_of(&trial->state, field, findings));
    tfm_put(findings, fields, field->about.name, entry);
  }
  tfm_note(findings, "fields", fields);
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
  size_t used = (size_t)snprintf(text, sizeof text, "%s", trial->step_note);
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
  const bool finished = tfm_trial_finished(trial);
  tfm_put(findings, row, "energy_drift", tfm_json_number(finished ? trial->energy_drift : NAN));
  tfm_put(findings, row, "steps", finished ? json_integer(trial->steps) : json_null());
  tfm_put(findings, row, "step_limit", finished ? json_string(trial->step_limit) : json_null());
  tfm_put(findings, row, "rhs_evaluations",
          finished ? json_integer(trial->rhs_evaluations) : json_null());
  tfm_put(findings, row, "solve_seconds", tfm_json_number(finished ? trial->solve_seconds : NAN));
  tfm_put(findings, row, "status", json_string(finished ? "finished" : "failed"));
  tfm_put(findings, row, "reason", finished ? json_null() : json_string(trial->failure.message));
  tfm_put(findings, row, "warning",
          own_warnings(trial, json_object_get(findings->summary, "warnings")));
}
