/* The run that stands for the exact solution in time. */
#include "runtime/core/error.h"
#include "runtime/studies/trial.h"

#include <math.h>

enum { MOST_FAILURES = 4, COST_RATIO = 8 };

/* Limiters leave the rates too rough for a high order, and need a method that keeps areas
 * positive. */
static tfm_time reference_time(const tfm_bench *bench, double step) {
  return (tfm_time){.stop = bench->setup->time.stop,
                    .method =
                        bench->kernels->model->dissipative ? "ssprk3" : "ARKODE_FEHLBERG_13_7_8",
                    .step = step};
}

/* A run that fails leaves the reference as it is, and its reason in `error`. */
static tfm_status try_step(const tfm_bench *bench, double step, tfm_reference *reference,
                           bool *finished, tfm_error *error) {
  tfm_trial next;
  tfm_bench landing = *bench;
  landing.exact_steps = false;
  const tfm_status status = tfm_trial_run(&landing, reference_time(bench, step), &next, error);
  *finished = tfm_trial_finished(&next);
  if (!*finished) {
    *error = next.failure;
    return status;
  }
  const tfm_distance distance =
      tfm_distance_between(&reference->trial.state, &next.state, bench->norm);
  /* An error that stays large is no plateau: the steps are just not small enough yet. */
  reference->stalled = distance.whole < 1e-11 && distance.whole > reference->error.whole / 2;
  reference->error = distance;
  tfm_trial_release(&reference->trial);
  reference->trial = next;
  return status;
}

tfm_status tfm_reference_begin(const tfm_bench *bench, tfm_reference *reference, tfm_error *error) {
  *reference = (tfm_reference){.error.whole = NAN};
  double step = 0;
  TFM_TRY(tfm_stable_step(bench, reference_time(bench, 0), &step, error));
  step = tfm_dividing_step(bench->setup->time.stop, step / 2);
  /* The flow may speed up beyond what its initial state shows. */
  for (int failures = 0; isnan(reference->error.whole);) {
    bool finished = false;
    TFM_TRY(try_step(bench, step, reference, &finished, error));
    if (!finished && error->key[0]) return TFM_BAD_INPUT;
    if (!finished && ++failures == MOST_FAILURES)
      return TFM_FAIL(error, TFM_BREAKDOWN,
                      "the case breaks down even with a step of %g s, so there is nothing to "
                      "measure errors against; end it sooner with --set time.stop=T. The reference "
                      "run: %s",
                      step, error->message);
    step /= 2;
  }
  return TFM_OK;
}

tfm_status tfm_reference_tighten(const tfm_bench *bench, tfm_reference *reference,
                                 const tfm_trial *trials, size_t count, tfm_error *error) {
  while (!reference->stalled && reference->error.whole > TFM_ROUND_OFF) {
    double least_error = INFINITY;
    long most_steps = 0;
    for (size_t i = 0; i < count; i++) {
      least_error =
          fmin(least_error,
               tfm_distance_between(&trials[i].state, &reference->trial.state, bench->norm).whole);
      if (trials[i].steps > most_steps) most_steps = trials[i].steps;
    }
    if (reference->error.whole <= least_error / 100 ||
        reference->trial.steps > COST_RATIO * most_steps)
      break;
    bool finished = false;
    TFM_TRY(try_step(bench, reference->trial.step / 2, reference, &finished, error));
    if (!finished) {
      tfm_add_warning(bench->findings, "the reference run failed at a smaller step: %s",
                      error->message);
      break;
    }
  }
  return TFM_OK;
}

bool tfm_reference_resolves(const tfm_reference *reference, double error) {
  return error > 4 * fmax(reference->error.whole, TFM_ROUND_OFF);
}

bool tfm_reference_resolves_field(const tfm_reference *reference, size_t field, double error) {
  return error >
         4 * fmax(reference->error.fields[field], tfm_round_off_in(&reference->trial.state, field));
}

json_t *tfm_reference_describe(const tfm_reference *reference, tfm_findings *findings) {
  json_t *entry = TFM_RECORD({"step", reference->trial.step}, {"error", reference->error.whole});
  tfm_put(findings, entry, "method", json_string(reference->trial.method));
  tfm_put(findings, entry, "rhs_evaluations", json_integer(reference->trial.rhs_evaluations));
  return entry;
}
