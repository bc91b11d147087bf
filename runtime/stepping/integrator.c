/* Takes the steps, and settles the state after each. */
#include "runtime/stepping/integrator.h"

#include "runtime/compat/compat.h"
#include "runtime/core/clock.h"
#include "runtime/core/error.h"
#include "runtime/stepping/implicit/step.h"
#include "runtime/stepping/landing.h"
#include "runtime/stepping/watch.h"
#include "runtime/stepping/weights.h"

#include <float.h>
#include <limits.h>
#include <math.h>

enum { STEPS_BETWEEN_WATCHES = 64, MOST_RETRIES = 6 };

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
  tfm_solver *solver = context;
  tfm_system *system = &solver->system;
  if (system->model.changes_phase) tfm_call(system, system->model.flash, tfm_vector_values(state));
  tfm_error_weights(system, &solver->stepper.time, tfm_vector_values(state),
                    tfm_vector_overwrite(result));
}

bool tfm_impose_signals(tfm_solver *solver, double *state) {
  tfm_system *system = &solver->system;
  const tfm_model *model = &system->model;
  if (!model->check) return false;
  solver->inlet.found = solver->inlet.known;
  const bool mismatched = tfm_call(system, model->check, state)->mismatched;
  solver->inlet.known = solver->inlet.found;
  if (!mismatched) return false;
  const double before = tfm_budget_residual(system, state);
  tfm_call(system, model->constrain, state);
  const double work = tfm_budget_residual(system, state) - before;
  const int loss_line = system->context.answer.loss_line;
  if (loss_line > 0) state[loss_line] -= work;
  for (size_t i = 0; loss_line == 0 && i < system->layout.scalars; i++)
    if (model->unknowns.rows[i].traits & TFM_IMPULSES) state[i] += work;
  return true;
}

static bool match_signals(tfm_solver *solver, double *state) {
  tfm_signals_begin_segment(&solver->system.signals, solver->clock.time);
  return tfm_impose_signals(solver, state);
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
    clock->landing = tfm_is_close(scalars[0], clock->target, clock->length);
  }
  const double factor = time->relaxation ? tfm_relax(&solver->relaxation, system, solver->earlier,
                                                     state, clock->landing)
                                         : 1;
  clock->time = fixed && !time->relaxation && !clock->shortened
                    ? clock->anchor + (double)++clock->steps_since_anchor * time->step
                    : clock->time + factor * clock->length;
  if (clock->landing || tfm_is_close(clock->time, clock->target, clock->length))
    land(clock, clock->target);
  else if (clock->shortened)
    land(clock, clock->time);
  /* A resumed run takes the rates anew, so they are reused only where that gives the same bits. A
   * study needs no more than that they are the same but for round-off. */
  bool stale =
      solver->in_study
          ? system->signals.passing || (clock->at_corner && clock->time == clock->target)
          : system->signals.count > 0 || (system->model.reads_time && scalars[0] != clock->time);
  scalars[0] = clock->time;
  tfm_surge_follow(&solver->surge, scalars);
  if (solver->listener.hear)
    solver->listener.hear(solver->listener.context, tfm_vector_values(state), factor);

  const bool was_changed = ((system->signals.count > 0 || system->model.checks_each_step) &&
                            match_signals(solver, tfm_vector_values(state))) ||
                           factor != 1;
  if (solver->arkode.newton) tfm_end_implicit_step(solver, was_changed);
  const bool dissipative = system->model.dissipative;
  if (!fixed && (!adaptive || tfm_is_bounded(&solver->stepper, system)))
    tfm_choose_step(&solver->stepper, system, tfm_vector_values(state));
  return stale || was_changed || (dissipative && !fixed);
}

tfm_status tfm_start_integrator(tfm_solver *solver, tfm_error *error) {
  const tfm_stepper *stepper = &solver->stepper;
  const tfm_method *method = &stepper->method;
  tfm_arkode_stop(&solver->arkode);
  solver->arkode.calls = (tfm_arkode_calls){solver, rates, weights, settle};
  solver->arkode.exponent_offset = solver->system.setup->exponent_offset;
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

static tfm_status stop(tfm_solver *solver, tfm_status status, tfm_error *error) {
  solver->broken = true;
  if (status != TFM_BREAKDOWN) return status;
  tfm_error_set(error, error->key, "stopped at t = %.6g s: %s", solver->clock.time, error->message);
  return status;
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
  tfm_plan_step(solver, until);
  if (clock->target - clock->time <= 256 * DBL_EPSILON * clock->target) {
    double *values = tfm_vector_values(solver->state);
    land(clock, values[0] = clock->target);
    if (system->signals.count > 0) match_signals(solver, values);
    solver->arkode.stale = true;
    tfm_newton_forget(&solver->newton);
    return TFM_OK;
  }
  if (time->max_num_steps > 0 && clock->steps_since_output++ >= time->max_num_steps)
    return stop(solver,
                TFM_FAIL(error, TFM_BREAKDOWN,
                         "the next output is more than %ld steps away. Raise arkode.max_num_steps",
                         time->max_num_steps),
                error);
  tfm_vector_copy(solver->state, solver->earlier);
  tfm_limit limit = tfm_limit_of_plan(solver, until);
  const tfm_status status = step_and_settle(solver, &limit, error);
  if (status == TFM_BREAKDOWN && tfm_method_choice_retreats(solver))
    return switch_method(solver, error);
  if (status == TFM_BREAKDOWN &&
      (system->blamed_input.key[0] ||
       tfm_faulty_signal(&system->signals, &system->context, clock->time) >= 0))
    tfm_report_breakdown(solver, error);
  if (status != TFM_OK) return stop(solver, status, error);
  solver->limited[limit]++;
  solver->cut_by_signals +=
      clock->at_corner && clock->time == clock->target &&
      !tfm_is_close(clock->length, time->step > 0 ? time->step : 2 * clock->length, clock->length);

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
  const double began = tfm_work_clock();
  const unsigned mode = tfm_flush_subnormals();
  solver->observed = false;
  const long watches = solver->steps / STEPS_BETWEEN_WATCHES;
  tfm_status status = TFM_OK;
  for (; status == TFM_OK && (steps > 0 || tfm_newton_remembers(&solver->newton)) &&
         solver->clock.time < until;
       steps--)
    status = take_step(solver, until, error);
  /* On a large grid a caller pauses after every step, and a check costs a tenth of one. */
  if (status == TFM_OK &&
      (solver->clock.time == until || solver->steps / STEPS_BETWEEN_WATCHES != watches))
    status = tfm_solver_check(solver, error);
  if (solver->clock.time == until) solver->clock.steps_since_output = 0;
  tfm_restore_subnormals(mode);
  solver->solve_seconds += tfm_work_clock() - began;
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

static tfm_status open_stepper(tfm_solver *solver, const tfm_time *time, tfm_stepper *stepper,
                               tfm_error *error) {
  double *state = tfm_vector_values(solver->state);
  TFM_TRY(tfm_stepper_open(stepper, &solver->system, time, error));
  tfm_choose_step(stepper, &solver->system, state);
  return tfm_check_step(stepper, &solver->system, state, error);
}

tfm_status tfm_solver_set_method(tfm_solver *solver, const tfm_time *time, tfm_error *error) {
  TFM_TRY(tfm_refuse_if_broken(solver, error));
  tfm_system *system = &solver->system;
  tfm_time wanted = *time;
  wanted.stop = system->setup->time.stop;
  const double step = system->context.step, stiff_step = system->context.stiff_step;
  tfm_stepper next;
  tfm_status status = open_stepper(solver, &wanted, &next, error);
  if (status != TFM_OK) {
    tfm_stepper_close(&next);
    system->context.step = step, system->context.stiff_step = stiff_step;
    return status;
  }
  solver->earlier_counts = tfm_total_counts(solver);
  tfm_arkode_stop(&solver->arkode);
  tfm_newton_close(&solver->newton);
  tfm_stepper_close(&solver->stepper);
  solver->stepper = next;
  solver->upgraded->setup.time = wanted;
  solver->choice.open = false;
  land(&solver->clock, solver->clock.time);
  status = tfm_start_integrator(solver, error);
  solver->broken = status != TFM_OK;
  return status;
}

void tfm_absorb_state(tfm_solver *solver) {
  const double *state = tfm_vector_values(solver->state);
  land(&solver->clock, state[0]);
  tfm_surge_skip(&solver->surge, state);
  tfm_absorb_change(solver);
}
