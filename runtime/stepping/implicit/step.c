#include "runtime/stepping/implicit/step.h"

#include "runtime/core/error.h"
#include "runtime/stepping/watch.h"

#include <math.h>
#include <sys/param.h>

enum { MOST_HALVINGS = 24, MOST_HALVINGS_IN_DOUBT = 12 };
enum { MOST_STEPS_REMEMBERED = 16, VALUES_BETWEEN_PAUSES = 4000000 };

/* What one step may add to the relative error of the energy budget. */
static const double MOST_BUDGET_ERROR = 1e-4;

/* How far one step may widen the range of pressures, as a part of the greatest. */
static const double MOST_PRESSURE_LEAP = 0.25;

/* One step may raise the duct's highest speed by this factor, and by this much more, in m/s. */
static const double MOST_SPEED_GROWTH = 3, MOST_SPEED_LEAP = 10;

/* Without a tolerance, Newton's method goes to round-off, so that a table shows its own error. A
 * limiter's kinks stop it sooner. */
static void set_tolerances(tfm_newton *newton, const tfm_system *system, bool adaptive,
                           bool is_whole) {
  const tfm_case *setup = system->setup;
  newton->is_thrifty = adaptive && is_whole && system->model.dissipative;
  newton->tolerance = adaptive ? 0.1 : system->model.dissipative ? 1e-10 : 1e-15;
  newton->stalled_tolerance = adaptive ? 0.3 : system->model.dissipative ? 1e-7 : 1e-11;
  if (adaptive && setup->nonlin_conv_coef > 0)
    newton->stalled_tolerance = newton->tolerance = setup->nonlin_conv_coef;
  newton->most_iterations = setup->max_nonlin_iters > 0 ? setup->max_nonlin_iters
                            : newton->is_thrifty        ? 20
                            : adaptive                  ? 12
                                                        : 30;
  newton->meets_kinks = system->model.dissipative;
}

tfm_status tfm_prepare_newton(tfm_solver *solver, tfm_error *error) {
  const tfm_stepper *stepper = &solver->stepper;
  tfm_newton *newton = &solver->newton;
  const bool implicit = stepper->method.kind != TFM_EXPLICIT, adaptive = stepper->time.rtol > 0;
  tfm_newton_forget(newton);
  solver->arkode.newton = implicit ? newton : NULL;
  tfm_space_set_filter(solver->space,
                       (tfm_filter){implicit && adaptive ? tfm_newton_filter : NULL, newton});
  if (!implicit || newton->matrix) return TFM_OK;
  set_tolerances(newton, &solver->system, adaptive, stepper->method.kind == TFM_IMPLICIT);
  return tfm_newton_open(newton, &solver->system, tfm_jacobian_kind_of(&stepper->method),
                         solver->state, error);
}

/* What the model has said of an iterate need not hold for the solution, so it is asked again. */
static void forget_iterates(tfm_solver *solver, bool succeeded) {
  tfm_system *system = &solver->system;
  system->context.answer.invalid = false;
  if (!succeeded || !system->blamed_input.key[0]) return;
  system->blamed_input.key[0] = '\0';
  system->halted = false;
  tfm_rates(system, tfm_vector_values(solver->state), tfm_vector_overwrite(solver->spare));
  tfm_vector_clear(solver->spare);
}

typedef struct setback {
  tfm_limit cause;
  tfm_spot spot;
} setback;

static const char *words_for(setback last) {
  return last.cause == TFM_BY_NEWTON ? "Newton's method does not converge"
                                     : "a layer turns negative";
}

static tfm_status give_up(tfm_solver *solver, setback last, tfm_error *error) {
  if (last.cause == TFM_BY_TOLERANCE) return tfm_add_place(solver, error);
  tfm_error_set(error, "", "%s near %s, however the step is shortened", words_for(last),
                tfm_words_for(last.spot).text);
  tfm_advise(solver, last.cause == TFM_BY_THIN_LAYER, error);
  return TFM_BREAKDOWN;
}

static double higher_speed(const tfm_system *system, const double *state, double highest) {
  for (size_t field = 0; field < system->layout.fields; field++) {
    const tfm_span span = system->layout.parts[1 + field];
    if (!(tfm_unknown_field(system, field)->traits & TFM_VELOCITY)) continue;
#pragma omp simd reduction(max : highest)
    for (size_t i = span.begin; i < span.end; i++)
      highest = fabs(state[i]) > highest ? fabs(state[i]) : highest;
  }
  return highest;
}

static bool can_doubt(const tfm_solver *solver) {
  return solver->system.model.dissipative && solver->stepper.time.rtol > 0;
}

static tfm_landmarks landmarks_of(tfm_solver *solver) {
  tfm_system *system = &solver->system;
  double *state = tfm_vector_values(solver->state);
  const double residual = tfm_budget_residual(system, state);
  double speed = 0;
  TFM_FOR_DUCTS(own, system)
    speed = higher_speed(own, state + own->begin, speed);
  return (tfm_landmarks){speed, residual, system->context.budget_scale,
                         system->context.least_pressure, system->context.greatest_pressure};
}

/* Whether to reject a step that has passed the error test. That test misses three things. The
 * guards of a layer that has all but vanished can spoil the energy budget. In a full cell, an error
 * in the mass that is within the tolerance can raise the pressure a hundredfold. And beside a full
 * cell, Newton's method can find a false solution in which a trace of gas shoots in. */
static bool is_doubtful(tfm_landmarks before, tfm_landmarks after) {
  const double leap = fmax(after.greatest_pressure - before.greatest_pressure,
                           before.least_pressure - after.least_pressure);
  return after.speed > MOST_SPEED_GROWTH * before.speed + MOST_SPEED_LEAP ||
         isnan(after.budget_residual) || leap > MOST_PRESSURE_LEAP * before.greatest_pressure ||
         (before.budget_scale > 0 && fabs(after.budget_residual - before.budget_residual) >
                                         MOST_BUDGET_ERROR * before.budget_scale);
}

/* Gives TFM_BREAKDOWN, and the setback, if it is to be tried again. */
static tfm_status try_step(tfm_solver *solver, int halvings, setback *last, tfm_error *error) {
  const long failures = solver->newton.counts.failures;
  if (can_doubt(solver) && !tfm_newton_remembers(&solver->newton))
    solver->landmarks = landmarks_of(solver);
  const tfm_landmarks before = solver->landmarks;
  const bool is_shown = solver->clock.landing && solver->system.network;
  solver->newton.shown_span = is_shown ? solver->clock.length : INFINITY;
  const tfm_status status =
      tfm_arkode_try_step(&solver->arkode, &solver->clock.length, solver->state, error);
  if (solver->newton.counts.failures > failures)
    *last = (setback){TFM_BY_NEWTON, tfm_spot_of(&solver->system, solver->newton.worst_unknown)};
  const double *state = status == TFM_OK ? tfm_vector_values(solver->state) : NULL;
  bool succeeded = state && tfm_is_sound(&solver->system, state);
  if (state && !succeeded)
    *last = (setback){TFM_BY_THIN_LAYER, tfm_thinnest_layer(&solver->system, state).spot};
  if (succeeded && can_doubt(solver)) solver->landmarks = landmarks_of(solver);
  if (succeeded && can_doubt(solver) && halvings < MOST_HALVINGS_IN_DOUBT &&
      solver->clock.length / 2 >= solver->stepper.time.min_step &&
      is_doubtful(before, solver->landmarks))
    succeeded = false, last->cause = TFM_BY_TOLERANCE;
  forget_iterates(solver, succeeded);
  if (succeeded) return TFM_OK;
  tfm_newton_forget(&solver->newton);
  tfm_vector_copy(solver->earlier, solver->state);
  return status == TFM_OK ? TFM_BREAKDOWN : status;
}

/* A step that was cut to land says nothing against the longer one that was planned. */
static double next_adaptive_step(const tfm_solver *solver, int halvings) {
  const double proposed = solver->arkode.next_step, taken = solver->clock.length;
  if (halvings > 0) return fmin(proposed, taken);
  const bool at_ease = proposed > 0.99 * TFM_IMPLICIT_GROWTH * taken;
  return at_ease ? fmax(proposed, solver->stepper.step) : proposed;
}

tfm_status tfm_take_implicit_step(tfm_solver *solver, tfm_limit *limit, tfm_error *error) {
  tfm_stepper *stepper = &solver->stepper;
  tfm_clock *clock = &solver->clock;
  const double planned = clock->length;
  const bool adaptive = stepper->time.rtol > 0;
  setback last = {.cause = TFM_BY_TOLERANCE};
  int halvings = 0;
  for (tfm_status status; (status = try_step(solver, halvings, &last, error)) != TFM_OK;
       halvings++) {
    if (status != TFM_BREAKDOWN) return status;
    /* ARKODE shortens an adaptive step itself, but for a negative layer. */
    if (halvings == MOST_HALVINGS || clock->length / 2 < stepper->time.min_step ||
        (adaptive && solver->arkode.next_step == 0))
      return give_up(solver, last, error);
    clock->length /= 2;
  }
  solver->implicit_steps++;
  if (adaptive) stepper->step = next_adaptive_step(solver, halvings);
  clock->shortened = clock->length < planned;
  if (!clock->shortened) return TFM_OK;
  clock->landing = false;
  *limit = last.cause;
  if (stepper->time.step > 0 || stepper->time.cfl > 0)
    tfm_warn(&solver->system.warnings, "shortened",
             "at t = %.6g s %s near %s with a step of %.3g s. Steps are halved wherever "
             "that happens",
             clock->time, words_for(last), tfm_words_for(last.spot).text, planned);
  return TFM_OK;
}

/* Newton's method forgets at least this often, so that a run can pause. */
static long steps_between_pauses(const tfm_solver *solver) {
  return MAX(1,
             MIN(MOST_STEPS_REMEMBERED, VALUES_BETWEEN_PAUSES / (long)solver->system.layout.size));
}

void tfm_end_implicit_step(tfm_solver *solver, bool state_was_changed) {
  const tfm_clock *clock = &solver->clock;
  tfm_newton_end_step(&solver->newton,
                      !state_was_changed && clock->time != clock->target &&
                          !solver->system.signals.passing && solver->arkode.ends_on_solution &&
                          solver->implicit_steps % steps_between_pauses(solver) != 0);
}
