/* What a solver has done so far. */
#include "runtime/stepping/integrator.h"
#include "runtime/stepping/run_state.h"

#include <math.h>

static const char *const LIMIT_NAMES[TFM_LIMIT_COUNT] = {[TFM_BY_WAVES] = "waves",
                                                         [TFM_BY_DAMPING] = "damping",
                                                         [TFM_BY_ACCELERATION] = "acceleration",
                                                         [TFM_BY_TOLERANCE] = "tolerance",
                                                         [TFM_BY_NEWTON] = "newton",
                                                         [TFM_BY_THIN_LAYER] = "thin_layer",
                                                         [TFM_BY_FIXED_STEP] = "time.step",
                                                         [TFM_BY_MAX_STEP] = "arkode.max_step",
                                                         [TFM_BY_OUTPUT] = "output",
                                                         [TFM_BY_SIGNALS] = "signals"};

static tfm_limit first_limit(const tfm_solver *solver) {
  const tfm_stepper *stepper = &solver->stepper;
  const double every = solver->system.setup->output.every;
  const bool adaptive = stepper->time.rtol > 0;
  if (adaptive && stepper->limit != TFM_BY_MAX_STEP && !tfm_is_bounded(stepper, &solver->system))
    return TFM_BY_TOLERANCE;
  const double step = adaptive ? stepper->longest : stepper->step;
  return every > 0 && every < step / 2 ? TFM_BY_OUTPUT : stepper->limit;
}

static const char *name_of(const tfm_solver *solver, tfm_limit limit) {
  const char *damper = solver->system.context.answer.damper;
  return limit == TFM_BY_DAMPING && damper ? damper : LIMIT_NAMES[limit];
}

static const char *limit_name(const tfm_solver *solver) {
  tfm_limit most = first_limit(solver);
  for (tfm_limit limit = 0; limit < TFM_LIMIT_COUNT; limit++)
    if (solver->limited[limit] > solver->limited[most]) most = limit;
  return name_of(solver, most);
}

static bool is_chosen(const tfm_time *time, tfm_limit limit) {
  if (limit == TFM_BY_OUTPUT || limit == TFM_BY_MAX_STEP) return true;
  if (time->step > 0) return limit == TFM_BY_FIXED_STEP;
  if (time->rtol > 0) return limit == TFM_BY_TOLERANCE;
  return time->cfl == 0 || limit == TFM_BY_WAVES;
}

tfm_imposed tfm_solver_imposed(const tfm_solver *solver) {
  const tfm_time *time = &solver->system.setup->time;
  tfm_imposed imposed = {0};
  long most = 0;
  for (tfm_limit limit = 0; limit < TFM_LIMIT_COUNT; limit++) {
    const long steps = limit == TFM_BY_SIGNALS ? solver->cut_by_signals : solver->limited[limit];
    if (is_chosen(time, limit)) continue;
    imposed.steps += steps;
    if (steps > most) most = steps, imposed.limit = name_of(solver, limit);
  }
  return imposed;
}

/* A controller's first step is only a guess. */
static double likely_step(const tfm_solver *solver) {
  const tfm_stepper *stepper = &solver->stepper;
  if (stepper->time.rtol == 0) return stepper->step;
  const double step = stepper->method.kind == TFM_EXPLICIT ? fmax(stepper->step, stepper->stable)
                                                           : stepper->longest;
  return fmin(step, stepper->time.max_step > 0 ? stepper->time.max_step : stepper->time.stop);
}

tfm_statistics tfm_solver_statistics(const tfm_solver *solver) {
  const tfm_time *time = solver->choice.open ? &solver->system.setup->time : &solver->stepper.time;
  const tfm_method *method = tfm_main_method(solver);
  const tfm_arkode_counts counts = tfm_total_counts(solver);
  const tfm_newton_counts newton = solver->newton.counts;
  const tfm_surge *surge = &solver->surge;
  const bool counts_as_surge = surge->largest > surge->negligible;
  return (tfm_statistics){.method = method->name,
                          .stepping = time->step > 0   ? "fixed"
                                      : time->cfl > 0  ? "cfl"
                                      : time->rtol > 0 ? "adaptive"
                                                       : "automatic",
                          .limit = limit_name(solver),
                          .order = method->order,
                          .likely_step = likely_step(solver),
                          .step = solver->stepper.step,
                          .stable_step = solver->stepper.stable,
                          .steps = solver->steps,
                          .step_attempts = counts.attempts,
                          .error_test_failures = counts.error_test_failures,
                          .rhs_evaluations = counts.evaluations + newton.evaluations,
                          .implicit_steps = solver->implicit_steps,
                          .jacobians = newton.jacobians,
                          .newton_iterations = newton.iterations,
                          .newton_failures = newton.failures,
                          .unrelaxed_steps = solver->relaxation.failures,
                          .solve_seconds = solver->solve_seconds,
                          .surge_volume =
                              surge->drain_rate >= 0 ? (counts_as_surge ? surge->largest : 0) : NAN,
                          .surge_rising = counts_as_surge && surge->held == surge->largest &&
                                          surge->arrival_rate > 1.01 * surge->drain_rate,
                          .drain_rate = surge->drain_rate,
                          .start = solver->start[0] ? solver->start : NULL};
}
