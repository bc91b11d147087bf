/* Stepping: landing on outputs and on the signals' corners, and what follows each step. */
#include "runtime/stepping/integrator.h"

#include "runtime/core/error.h"
#include "runtime/stepping/implicit/step.h"
#include "runtime/stepping/watch.h"
#include "runtime/stepping/weights.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <omp.h>

enum { STEPS_BETWEEN_WATCHES = 64, MOST_RETRIES = 6 };

/* A step of the user's own is cut only where it would follow a signal this many times worse. */
static const double FIXED_STEP_LENIENCY = 1000;

static void rates(void *context, N_Vector state, N_Vector result) {
  tfm_solver *solver = context;
  const tfm_evaluation stage = tfm_vector_evaluation(state, result);
  tfm_context *in = &solver->system.context;
  in->accepted = tfm_vector_scalars(state)[0] == solver->clock.time;
  if (stage.state) {
    tfm_rates(&solver->system, stage.state, stage.rate);
  } else {
    const tfm_state_sum *sum = tfm_space_unformed_sum(solver->space);
    tfm_space_rates_are_taken(solver->space, tfm_rates_of_sum(&solver->system, sum, stage.rate));
  }
  in->accepted = false;
}

static void weights(void *context, N_Vector state, N_Vector result) {
  const tfm_solver *solver = context;
  tfm_error_weights(&solver->system, &solver->stepper.time, tfm_vector_values(state),
                    tfm_vector_overwrite(result));
}

/* Gives the state the flows that are prescribed now. The budget takes the work of that impulse. */
static void match_signals(tfm_solver *solver, double *state) {
  tfm_system *system = &solver->system;
  const tfm_model *model = &system->model;
  tfm_signals_begin_segment(&system->signals, solver->clock.time);
  if (!model->check) return;
  solver->inlet.found = solver->inlet.known;
  const bool mismatched = tfm_call(system, model->check, state)->mismatched;
  solver->inlet.known = solver->inlet.found;
  if (!mismatched) return;
  const double before = tfm_budget_residual(system, state);
  tfm_call(system, model->constrain, state);
  const double work = tfm_budget_residual(system, state) - before;
  const int loss_line = system->context.answer.loss_line;
  if (loss_line > 0) state[loss_line] -= work;
  for (size_t i = 0; loss_line == 0 && i < system->layout.scalars; i++)
    if (model->unknowns.rows[i].traits & TFM_IMPULSES) state[i] += work;
}

static bool is_close(double time, double target, double step) {
  return time >= target - 1e-9 * step - 8 * DBL_EPSILON * fabs(target);
}

static void land(tfm_clock *clock, double time) {
  clock->time = clock->anchor = time;
  clock->steps_since_anchor = 0;
}

/* What follows every accepted step: relaxation, moving the clock, matching the prescribed flows and
 * choosing the next step. Gives whether ARKODE's stored rates are now out of date. */
static bool settle(void *context, N_Vector state) {
  tfm_solver *solver = context;
  tfm_system *system = &solver->system;
  const tfm_time *time = &solver->stepper.time;
  double *scalars = tfm_vector_scalars(state);
  tfm_clock *clock = &solver->clock;
  const bool adaptive = time->rtol > 0, fixed = time->step > 0;
  if (solver->retries_left > 0 && !tfm_is_sound(system, tfm_vector_values(state)))
    return solver->overshot = true;
  if (adaptive && !solver->arkode.newton) {
    clock->length = scalars[0] - clock->time;
    clock->landing = is_close(scalars[0], clock->target, clock->length);
  }
  const double factor = time->relaxation ? tfm_relax(&solver->relaxation, system, solver->earlier,
                                                     state, clock->landing)
                                         : 1;
  clock->time = fixed && !time->relaxation && !clock->shortened
                    ? clock->anchor + (double)++clock->steps_since_anchor * time->step
                    : clock->time + factor * clock->length;
  if (clock->landing || is_close(clock->time, clock->target, clock->length))
    land(clock, clock->target);
  else if (clock->shortened)
    land(clock, clock->time);
  scalars[0] = clock->time;
  tfm_surge_follow(&solver->surge, scalars);

  if (system->signals.count > 0 || system->model.checks_each_step)
    match_signals(solver, tfm_vector_values(state));
  const bool dissipative = system->model.dissipative;
  if (!fixed && (!adaptive || tfm_is_bounded(&solver->stepper, system)))
    tfm_choose_step(&solver->stepper, system, tfm_vector_values(state));
  return factor != 1 || system->signals.count > 0 || (dissipative && !fixed);
}

tfm_status tfm_start_integrator(tfm_solver *solver, tfm_error *error) {
  const tfm_stepper *stepper = &solver->stepper;
  const tfm_method *method = &stepper->method;
  tfm_arkode_stop(&solver->arkode);
  solver->arkode.calls = (tfm_arkode_calls){solver, rates, weights, settle};
  TFM_TRY(tfm_prepare_newton(solver, error));
  tfm_space_defer_sums(solver->space, !solver->arkode.newton && solver->system.fuses_sums);
  const size_t stages = (size_t)method->stages * (method->kind == TFM_IMEX ? 2 : 1);
  if (!tfm_space_reserve(solver->space, TFM_ARKODE_VECTORS + stages)) return TFM_NO_MEMORY(error);
  return tfm_arkode_start(&solver->arkode, &stepper->time, method, stepper->step, solver->state,
                          error);
}

tfm_arkode_counts tfm_total_counts(const tfm_solver *solver) {
  const tfm_arkode_counts now = tfm_arkode_count(&solver->arkode), before = solver->earlier_counts;
  return (tfm_arkode_counts){before.attempts + now.attempts,
                             before.error_test_failures + now.error_test_failures,
                             before.evaluations + now.evaluations};
}

static tfm_status switch_method(tfm_solver *solver, tfm_error *error) {
  solver->earlier_counts = tfm_total_counts(solver);
  tfm_method_choice_switch(solver);
  const tfm_status status = tfm_start_integrator(solver, error);
  solver->broken = status != TFM_OK;
  return status;
}

static double next_corner(tfm_solver *solver, double until) {
  tfm_system *system = &solver->system;
  const double fixed = solver->stepper.time.step;
  /* After a landing ARKODE reports its last step, and may take a far longer one. */
  const bool adaptive = solver->stepper.time.rtol > 0;
  const double step = solver->stepper.step * (adaptive && !solver->arkode.newton ? 32 : 1);
  if (adaptive && !solver->arkode.newton) until = fmin(until, solver->clock.time + step);
  const tfm_corner corner =
      tfm_next_corner(&system->signals, &system->context, fmin(step, until - solver->clock.time),
                      fixed > 0 ? FIXED_STEP_LENIENCY : 1);
  if (fixed > 0 && corner.coarse >= 0) {
    const tfm_quantity *signal = system->model.signals.rows + corner.coarse;
    tfm_warn(&system->warnings, "coarse_step",
             "time.step is %g s, too long to follow the function %s near "
             "t = %.6g s. The steps are cut where it needs that",
             fixed, signal->key ? signal->key : signal->name, solver->clock.time);
  }
  return fmin(until, corner.time);
}

static void plan_step(tfm_solver *solver, double until) {
  tfm_system *system = &solver->system;
  const tfm_time *time = &solver->stepper.time;
  tfm_clock *clock = &solver->clock;
  const double step = solver->stepper.step;
  clock->target = system->signals.count > 0 ? next_corner(solver, until) : until;
  const double remaining = clock->target - clock->time;
  clock->shortened = false;
  if (time->rtol > 0 && solver->arkode.newton) {
    const double longest = fmin(step, solver->stepper.longest);
    clock->landing = is_close(clock->time + longest, clock->target, longest);
    clock->length = clock->landing ? remaining : fmin(longest, remaining / 2);
  } else if (time->rtol > 0) {
    clock->length = remaining;
  } else if (time->step > 0 && !time->relaxation) {
    clock->landing = is_close(clock->time + step, clock->target, step);
    clock->length = clock->landing ? remaining : step;
  } else {
    /* Equal steps up to the target leave no sliver. A relaxed step is cut so that it should end
     * there, which makes the error of calling it landed one order smaller. */
    const double factor = solver->relaxation.factor;
    const double count = ceil(remaining / step - (time->relaxation ? 0.05 : 1e-9));
    clock->landing = count <= 1;
    clock->length = clock->landing ? remaining : remaining / count;
    if (clock->landing && fabs(factor - 1) < 0.05) clock->length /= factor;
  }
}

static tfm_status stop(tfm_solver *solver, tfm_status status, tfm_error *error) {
  solver->broken = true;
  if (status != TFM_BREAKDOWN) return status;
  tfm_error_set(error, error->key, "stopped at t = %.6g s: %s", solver->clock.time, error->message);
  return status;
}

/* A landing counts where it has cut the step to less than half. */
static tfm_limit limit_of_plan(const tfm_solver *solver, double until) {
  const tfm_stepper *stepper = &solver->stepper;
  const tfm_clock *clock = &solver->clock;
  const bool adaptive = stepper->time.rtol > 0;
  const bool bounded =
      adaptive && (stepper->limit == TFM_BY_MAX_STEP || tfm_is_bounded(stepper, &solver->system));
  const double wanted = bounded ? fmin(stepper->step, stepper->longest) : stepper->step;
  if (clock->target - clock->time < wanted / 2)
    return clock->target < until ? TFM_BY_SIGNALS : TFM_BY_OUTPUT;
  return !adaptive || (bounded && wanted > 0.9 * stepper->longest) ? stepper->limit
                                                                   : TFM_BY_TOLERANCE;
}

/* An automatic step suits the flow at its start. A feed that rises from rest can outrun it, and
 * take more from a cell than that holds. Such a step is taken again, shorter. */
static tfm_status take_explicit_step(tfm_solver *solver, tfm_error *error) {
  const tfm_time *time = &solver->stepper.time;
  const bool may_retry = solver->system.model.dissipative && time->step == 0 && time->rtol == 0;
  for (solver->retries_left = may_retry ? MOST_RETRIES : 0;; solver->retries_left--) {
    solver->overshot = false;
    const tfm_status status =
        tfm_arkode_step(&solver->arkode, solver->clock.length, solver->state, error);
    if (status != TFM_OK || !solver->overshot) {
      solver->retries_left = 0;
      return status;
    }
    tfm_vector_copy(solver->earlier, solver->state);
    solver->arkode.stale = true;
    solver->clock.landing = solver->system.context.answer.invalid = false;
    solver->system.context.step = solver->stepper.step = solver->clock.length /= 2;
  }
}

/* Some models follow their peaks in `rates`, which an implicit step does not call at its end. */
static void follow_peaks(tfm_solver *solver) {
  tfm_system *system = &solver->system;
  if (system->model.checks_each_step || system->signals.count == 0) return;
  system->context.accepted = true;
  tfm_rates(system, tfm_vector_values(solver->state), tfm_vector_overwrite(solver->spare));
  tfm_vector_clear(solver->spare);
  system->context.accepted = false;
}

static tfm_status step_and_settle(tfm_solver *solver, tfm_limit *limit, tfm_error *error) {
  tfm_stepper *stepper = &solver->stepper;
  const bool adaptive = stepper->time.rtol > 0;
  const bool bounded = adaptive && tfm_is_bounded(stepper, &solver->system);
  if (bounded) TFM_TRY(tfm_check_min_step(stepper, error));
  if (solver->arkode.newton) {
    TFM_TRY(tfm_take_implicit_step(solver, limit, error));
    follow_peaks(solver);
    settle(solver, solver->state);
    return TFM_OK;
  }
  if (bounded) TFM_TRY(tfm_arkode_bound_step(&solver->arkode, stepper->longest, error));
  TFM_TRY(take_explicit_step(solver, error));
  if (adaptive) stepper->step = solver->arkode.next_step;
  return TFM_OK;
}

static tfm_status take_step(tfm_solver *solver, double until, tfm_error *error) {
  tfm_system *system = &solver->system;
  tfm_clock *clock = &solver->clock;
  const tfm_time *time = &solver->stepper.time;
  /* ARKODE would take a step of zero as the wish for adaptive ones. */
  if (!(solver->stepper.step > 0)) return stop(solver, tfm_report_breakdown(solver, error), error);
  plan_step(solver, until);
  if (clock->target - clock->time <= 256 * DBL_EPSILON * clock->target) {
    double *values = tfm_vector_values(solver->state);
    land(clock, values[0] = clock->target);
    if (system->signals.count > 0) match_signals(solver, values);
    solver->arkode.stale = true;
    return TFM_OK;
  }
  if (time->max_num_steps > 0 && clock->steps_since_output++ >= time->max_num_steps)
    return stop(solver,
                TFM_FAIL(error, TFM_BREAKDOWN,
                         "the next output is more than %ld steps away. Raise arkode.max_num_steps",
                         time->max_num_steps),
                error);
  tfm_vector_copy(solver->state, solver->earlier);
  tfm_limit limit = limit_of_plan(solver, until);
  const tfm_status status = step_and_settle(solver, &limit, error);
  if (status == TFM_BREAKDOWN && tfm_method_choice_retreats(solver))
    return switch_method(solver, error);
  if (status == TFM_BREAKDOWN &&
      (system->blamed_input.key[0] ||
       tfm_faulty_signal(&system->signals, &system->context, clock->time) >= 0))
    tfm_report_breakdown(solver, error);
  if (status != TFM_OK) return stop(solver, status, error);
  solver->limited[limit]++;

  const bool watching = ++solver->steps % STEPS_BETWEEN_WATCHES == 0;
  const bool stalled = !clock->landing && !(solver->stepper.step > 1e-13 * clock->time);
  if (stalled || system->halted ||
      ((system->context.answer.invalid || system->blamed_input.key[0]) &&
       !tfm_is_sound(&solver->system, tfm_vector_values(solver->state))))
    return stop(solver, tfm_report_breakdown(solver, error), error);
  system->context.answer.invalid = false;
  if (time->rtol > 0) system->blamed_input.key[0] = '\0'; /* that may have been a rejected step's */
  if (watching) tfm_watch(solver);
  tfm_watch_progress(solver, limit);
  const bool choosing = solver->choice.open && (watching || solver->arkode.newton);
  return choosing && tfm_method_choice_changes(solver) ? switch_method(solver, error) : TFM_OK;
}

tfm_status tfm_refuse_if_broken(const tfm_solver *solver, tfm_error *error) {
  if (!solver->broken) return TFM_OK;
  return TFM_FAIL(error, TFM_BREAKDOWN, "the solution broke down at t = %g s", solver->clock.time);
}

tfm_status tfm_solver_check(tfm_solver *solver, tfm_error *error) {
  if (tfm_is_sound(&solver->system, tfm_vector_values(solver->state))) return TFM_OK;
  return stop(solver, tfm_report_breakdown(solver, error), error);
}

tfm_status tfm_solver_advance_by(tfm_solver *solver, double until, long steps, tfm_error *error) {
  TFM_TRY(tfm_refuse_if_broken(solver, error));
  if (!(until >= solver->clock.time && isfinite(until)))
    return TFM_REFUSE(error, "", "cannot step from t = %g s to %g s", solver->clock.time, until);
  if (until == solver->clock.time) return TFM_OK;
  const double began = omp_get_wtime();
  const unsigned mode = tfm_flush_subnormals();
  solver->observed = false;
  const long watches = solver->steps / STEPS_BETWEEN_WATCHES;
  tfm_status status = TFM_OK;
  for (; status == TFM_OK && steps > 0 && solver->clock.time < until; steps--)
    status = take_step(solver, until, error);
  /* On a large grid a caller pauses after every step, and a check costs a tenth of one. */
  if (status == TFM_OK &&
      (solver->clock.time == until || solver->steps / STEPS_BETWEEN_WATCHES != watches))
    status = tfm_solver_check(solver, error);
  if (solver->clock.time == until) solver->clock.steps_since_output = 0;
  tfm_restore_subnormals(mode);
  solver->solve_seconds += omp_get_wtime() - began;
  return status;
}

tfm_status tfm_solver_advance(tfm_solver *solver, double until, tfm_error *error) {
  return tfm_solver_advance_by(solver, until, LONG_MAX, error);
}

void tfm_absorb_change(tfm_solver *solver) {
  double *state = tfm_vector_values(solver->state);
  match_signals(solver, state);
  tfm_choose_step(&solver->stepper, &solver->system, state);
  solver->arkode.stale = true;
  solver->observed = false;
}
