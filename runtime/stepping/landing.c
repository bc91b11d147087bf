#include "runtime/stepping/landing.h"

/* A step of the user's own is cut only where it would follow a signal this many times worse. */
static const double FIXED_STEP_LENIENCY = 1000;

/* After a landing ARKODE reports its last explicit step, and may take one this many times longer.
 */
static const double MOST_LEAP = 32;

static bool arkode_chooses_step(const tfm_solver *solver) {
  return solver->stepper.time.rtol > 0 && !solver->arkode.newton;
}

/* As far as the signals are looked at, and so as far as the step may go. */
static double horizon_of(const tfm_solver *solver, double until) {
  if (solver->system.signals.count == 0 || !arkode_chooses_step(solver)) return until;
  return fmin(until, solver->clock.time + MOST_LEAP * solver->stepper.step);
}

static tfm_corner find_corner(tfm_solver *solver, double until, double leniency) {
  const double step = solver->stepper.step * (arkode_chooses_step(solver) ? MOST_LEAP : 1);
  return tfm_next_corner(&solver->system.signals, &solver->system.context,
                         fmin(step, until - solver->clock.time), leniency);
}

static const char *name_of(const tfm_solver *solver, tfm_corner corner) {
  const tfm_quantity *signal = solver->system.model.signals.rows + corner.signal;
  return signal->key ? signal->key : signal->name;
}

static void warn_of_coarse_step(tfm_solver *solver, tfm_corner corner, const char *outcome) {
  tfm_warn(&solver->system.warnings, "coarse_step",
           "time.step is %g s, too long to follow the function %s near t = %.6g s. %s",
           solver->stepper.time.step, name_of(solver, corner), solver->clock.time, outcome);
}

static double next_corner(tfm_solver *solver, double until) {
  const bool fixed = solver->stepper.time.step > 0;
  const tfm_corner corner = find_corner(solver, until, fixed ? FIXED_STEP_LENIENCY : 1);
  /* In a study such a step is the study's own choice, and not the user's. */
  if (fixed && corner.smooth && !solver->in_study)
    warn_of_coarse_step(solver, corner, "The steps are cut where it needs that");
  return corner.time;
}

/* With time.exact_steps, a corner counts only if a step ends on it anyway. */
static double next_corner_on_steps(tfm_solver *solver, double until) {
  tfm_system *system = &solver->system;
  const bool has_warned = tfm_has_warned(&system->warnings, "coarse_step");
  tfm_corner corner = find_corner(solver, until, has_warned ? 0 : FIXED_STEP_LENIENCY);
  if (corner.smooth) {
    warn_of_coarse_step(solver, corner, "The steps are taken as given, and may miss a part of it");
    corner = find_corner(solver, until, 0);
  }
  const double step = solver->stepper.time.step, steps = corner.time / step;
  if (corner.time >= until || fabs(steps - round(steps)) <= 1e-9 + 8 * DBL_EPSILON * steps)
    return corner.time;
  /* A relaxed step may be a little longer than planned. */
  system->signals.passing =
      corner.time < solver->clock.time + step * (solver->stepper.time.relaxation ? 1.1 : 1);
  if (system->signals.passing)
    tfm_warn(&system->warnings, "passed_corner",
             "%s has a jump or a kink at t = %.6g s, within a step, which lowers the order. Take a "
             "step that divides that time",
             name_of(solver, corner), corner.time);
  return INFINITY;
}

void tfm_plan_step(tfm_solver *solver, double until) {
  tfm_system *system = &solver->system;
  const tfm_time *time = &solver->stepper.time;
  tfm_clock *clock = &solver->clock;
  const double step = solver->stepper.step;
  const double horizon = horizon_of(solver, until);
  const double corner = system->signals.count == 0 ? INFINITY
                        : time->step > 0 && system->setup->exact_steps
                            ? next_corner_on_steps(solver, horizon)
                            : next_corner(solver, horizon);
  clock->at_corner = corner < horizon;
  clock->target = fmin(corner, horizon);
  const double remaining = clock->target - clock->time;
  clock->shortened = false;
  if (time->rtol > 0 && solver->arkode.newton) {
    const double longest = fmin(step, solver->stepper.longest);
    clock->landing = tfm_is_close(clock->time + longest, clock->target, longest);
    clock->length = clock->landing ? remaining : fmin(longest, remaining / 2);
  } else if (time->rtol > 0) {
    clock->length = remaining;
  } else if (time->step > 0 && !time->relaxation) {
    clock->landing = tfm_is_close(clock->time + step, clock->target, step);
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

/* A landing counts where it has cut the step to less than half. */
tfm_limit tfm_limit_of_plan(const tfm_solver *solver, double until) {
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
