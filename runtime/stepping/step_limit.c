#include "runtime/stepping/step_limit.h"

#include "runtime/core/error.h"

#include <float.h>
#include <math.h>

/* The Courant number of an automatic step where a layer may vanish. It stays well under the model's
 * `most_courant`, beyond which the guard against draining a cell would hold back a healthy flow. */
static const double DRAINING_AUTOMATIC = 0.4;

/* Speeds rise during a step, and a transitional drag is steeper than the kernels assume. */
static const double WAVE_SAFETY = 0.5, DECAY_SAFETY = 0.4, MOST_GROWTH = 1.5;

/* From rest, nothing may cross a cell in one step. */
static double acceleration_step(const tfm_answer *bounds) {
  return sqrt(1 / bounds->acceleration / 2);
}

typedef struct limited_step {
  double length;
  tfm_limit limit;
} limited_step;

static limited_step shorter(limited_step first, double length, tfm_limit limit) {
  return length < first.length ? (limited_step){length, limit} : first;
}

static bool may_drain(const tfm_stepper *stepper, const tfm_system *system) {
  return system->model.dissipative && stepper->method.kind != TFM_IMPLICIT;
}

static limited_step automatic_step(const tfm_stepper *stepper, const tfm_system *system,
                                   const tfm_answer *bounds) {
  const double reach =
      stepper->method.kind == TFM_IMPLICIT ? fmin(stepper->quiet_limit, 2) : stepper->quiet_limit;
  const double waves = bounds->frequency / (WAVE_SAFETY * reach);
  const double decay = bounds->damping / (DECAY_SAFETY * stepper->decay_limit);
  limited_step step = {1 / (waves + decay), decay > waves ? TFM_BY_DAMPING : TFM_BY_WAVES};
  step = shorter(step, acceleration_step(bounds), TFM_BY_ACCELERATION);
  if (may_drain(stepper, system))
    step = shorter(step, DRAINING_AUTOMATIC / bounds->crossing, TFM_BY_WAVES);
  return isfinite(step.length) ? step : (limited_step){fmax(stepper->time.stop, 1), TFM_BY_OUTPUT};
}

double tfm_automatic_step(const tfm_stepper *stepper, const tfm_system *system,
                          const tfm_answer *bounds) {
  return automatic_step(stepper, system, bounds).length;
}

double tfm_step_limit(const tfm_stepper *stepper, tfm_system *system, double *state) {
  const tfm_answer *watched = tfm_call(system, system->model.watch, state);
  const double step =
      fmin(stepper->wave_limit / watched->frequency, stepper->decay_limit / watched->damping);
  if (!may_drain(stepper, system)) return step;
  return fmin(step,
              system->model.most_courant / tfm_call(system, system->model.bound, state)->crossing);
}

static limited_step courant_step(const tfm_stepper *stepper, const tfm_system *system,
                                 const tfm_answer *bounds) {
  const double cfl = stepper->time.cfl, decay = bounds->damping / stepper->decay_limit;
  const limited_step step = {cfl / (bounds->crossing + decay),
                             decay > bounds->crossing ? TFM_BY_DAMPING : TFM_BY_WAVES};
  if (!isfinite(step.length)) return automatic_step(stepper, system, bounds);
  return shorter(step, 2 * cfl * acceleration_step(bounds), TFM_BY_ACCELERATION);
}

/* Without gravity nothing sets a time scale, and the Earth's stands in. */
double tfm_long_wave_speed(const tfm_case *setup) {
  return sqrt((setup->gravity > 0 ? setup->gravity : 9.81) * setup->section.height);
}

/* A hundredth of the time in which a long wave crosses the shortest cell. Each duct of a network
 * has its own, and this is the first one's. */
double tfm_guard_time(const tfm_system *system) {
  system = system->subsystems;
  return 0.01 * system->context.shortest_cell / tfm_long_wave_speed(system->setup);
}

static double bound_adaptive_step(tfm_stepper *stepper, const tfm_system *system,
                                  const tfm_answer *bounds) {
  const tfm_time *time = &stepper->time;
  const limited_step wanted = automatic_step(stepper, system, bounds);
  limited_step longest = wanted;
  /* Where the damping is stiff, nothing accelerates for long, and the error shows where it does. */
  if (stepper->method.kind == TFM_IMEX)
    longest =
        automatic_step(stepper, system,
                       &(tfm_answer){.frequency = bounds->frequency, .crossing = bounds->crossing});
  if (stepper->method.kind != TFM_EXPLICIT && !may_drain(stepper, system))
    longest =
        shorter((limited_step){DBL_MAX, TFM_BY_TOLERANCE},
                stepper->most_courant > 0 ? stepper->most_courant / bounds->crossing : DBL_MAX,
                TFM_BY_WAVES);
  if (time->max_step > 0) longest = shorter(longest, time->max_step, TFM_BY_MAX_STEP);
  /* ARKODE has chosen its next step already, under the last bound. */
  const double next = fmax(longest.length, stepper->longest);
  stepper->longest = longest.length;
  stepper->limit = longest.limit;
  if (stepper->step == 0)
    stepper->step = time->init_step > 0 ? time->init_step : fmin(wanted.length, longest.length);
  return next;
}

/* Gives the longest that it can be. */
static double choose_step(tfm_stepper *stepper, tfm_system *system, double *state) {
  const tfm_time *time = &stepper->time;
  double *step = &stepper->step;
  if (time->step > 0) {
    stepper->limit = TFM_BY_FIXED_STEP;
    return *step = time->step;
  }
  const tfm_answer *bounds = tfm_call(system, system->model.bound, state);
  if (time->rtol > 0) return bound_adaptive_step(stepper, system, bounds);
  const limited_step wanted =
      (time->cfl > 0 ? courant_step : automatic_step)(stepper, system, bounds);
  stepper->limit = wanted.limit;
  return *step = *step > 0 ? fmin(wanted.length, MOST_GROWTH * *step) : wanted.length;
}

void tfm_choose_step(tfm_stepper *stepper, tfm_system *system, double *state) {
  tfm_context *in = &system->context;
  in->step = choose_step(stepper, system, state);
  if (stepper->method.kind == TFM_EXPLICIT) return;
  in->stiff_step = tfm_guard_time(system);
  if (stepper->method.kind == TFM_IMPLICIT || in->step == DBL_MAX) in->step = in->stiff_step;
  if (system->network)
    TFM_FOR_DUCTS(own, system)
      own->context.step = tfm_guard_time(own);
}

void tfm_copy_guards(const tfm_system *from, tfm_system *to) {
  to->context.step = from->context.step, to->context.stiff_step = from->context.stiff_step;
  for (size_t i = 0; to->network && i < to->subsystem_count; i++)
    to->subsystems[i].context.step = from->subsystems[i].context.step;
}

static double two_digits_below(double value) {
  const double unit = pow(10, floor(log10(value)) - 1);
  return floor(value / unit) * unit;
}

tfm_status tfm_check_min_step(const tfm_stepper *stepper, tfm_error *error) {
  const double least = stepper->time.min_step;
  if (least <= stepper->longest) return TFM_OK;
  tfm_error_set(error, "time.min_step",
                "arkode.min_step is %g s, but this scheme allows no step above %.3g s here. Lower "
                "arkode.min_step, or leave it out",
                least, stepper->longest);
  return TFM_BREAKDOWN;
}

tfm_status tfm_check_step(tfm_stepper *stepper, tfm_system *system, double *state,
                          tfm_error *error) {
  const tfm_time *time = &stepper->time;
  if (time->rtol > 0 && tfm_is_bounded(stepper, system) &&
      tfm_check_min_step(stepper, error) != TFM_OK)
    return TFM_BAD_INPUT;
  const double step = stepper->step, limit = tfm_step_limit(stepper, system, state);
  const double safe =
      tfm_automatic_step(stepper, system, tfm_call(system, system->model.bound, state));
  stepper->stable = limit;
  stepper->safe = safe;
  if (!(step > limit * (1 + 1e-12))) return TFM_OK;
  if (time->step > 0)
    return TFM_REFUSE(error, "time.step",
                      "time.step is %g s, beyond the stability limit of %.3g s for %s on this "
                      "grid. Use time.step = %g, or leave it out for an automatic step",
                      step, limit, stepper->method.name, two_digits_below(safe));
  if (time->cfl > 0)
    return TFM_REFUSE(error, "time.cfl",
                      "time.cfl is %g, beyond the stability limit of %.3g for %s with this scheme. "
                      "Use time.cfl = %g, or leave it out for an automatic step",
                      time->cfl, time->cfl * limit / step, stepper->method.name,
                      two_digits_below(time->cfl * safe / step));
  return TFM_OK;
}
