#include "runtime/stepping/watch.h"

#include "runtime/core/error.h"
#include "runtime/stepping/weights.h"

#include <math.h>
#include <string.h>

enum { RECENT_STEPS = 1024 };

/* Steps this many times shorter than the flow asks for. */
static const double CRAWLING = 30;

void tfm_watch(tfm_solver *solver) {
  tfm_system *system = &solver->system;
  const tfm_time *time = &solver->stepper.time;
  const tfm_stepper *stepper = &solver->stepper;
  double *state = tfm_vector_values(solver->state);
  if ((time->step > 0 || time->cfl > 0) && !tfm_has_warned(&system->warnings, "step")) {
    const double limit = tfm_step_limit(stepper, system, state);
    if (stepper->step > limit * (1 + 1e-12))
      tfm_warn(&system->warnings, "step",
               "at t = %.6g s the step of %.3g s is beyond the stability limit, which has fallen "
               "to %.3g s. Use time.step = %.2g or less, or leave it out for an automatic step",
               solver->clock.time, stepper->step, limit,
               tfm_automatic_step(stepper, system, tfm_call(system, system->model.bound, state)));
  } else {
    tfm_call(system, system->model.watch, state);
  }
  const long failures = solver->newton.counts.failures;
  if (system->setup->max_nonlin_iters > 0 && failures >= 20 && 10 * failures > solver->steps)
    tfm_warn(&system->warnings, "few_iterations",
             "by t = %.6g s Newton's method has failed %ld times in %ld steps, each time at the "
             "cost of a shorter step. arkode.max_nonlin_iters is %d; raise it, or leave it out",
             solver->clock.time, failures, solver->steps, system->setup->max_nonlin_iters);
  if (solver->relaxation.failures > 0)
    tfm_warn(&system->warnings, "unrelaxed",
             "by t = %.6g s a step was too coarse for relaxation to restore its energy; "
             "energy_budget_error shows what that cost. A shorter step avoids it",
             solver->clock.time);
}

typedef struct busiest {
  tfm_spot spot;
  const char *unknown;
} busiest;

/* Where the unknowns' rates are largest, each counted against its tolerance. */
static busiest find_busiest(tfm_solver *solver) {
  tfm_system *system = &solver->system;
  double *state = tfm_vector_values(solver->state), *rate = tfm_vector_overwrite(solver->spare);
  double *weights = tfm_array_create(system->layout.size), largest = -1;
  busiest found = {.unknown = "the flow"};
  if (!weights) return found;
  const tfm_answer answer = system->context.answer;
  tfm_rates(system, state, rate);
  system->context.answer = answer;
  tfm_error_weights(system, &solver->stepper.time, state, weights);
  TFM_FOR_SUBSYSTEMS(own, system)
    for (size_t field = 0; field < own->layout.fields; field++) {
      const size_t first = own->begin + own->layout.parts[1 + field].begin;
      const tfm_quantity *row = tfm_unknown_field(own, field);
      for (size_t i = first; i < first + own->layout.cells; i++) {
        if (!(fabs(rate[i] * weights[i]) > largest)) continue;
        largest = fabs(rate[i] * weights[i]);
        found =
            (busiest){{own, (ptrdiff_t)(i - first), row->place == TFM_ON_FACES}, row->description};
      }
    }
  tfm_vector_clear(solver->spare);
  tfm_array_destroy(weights);
  return found;
}

tfm_status tfm_add_place(tfm_solver *solver, tfm_error *error) {
  const busiest found = find_busiest(solver);
  tfm_error_set(error, error->key, "near %s, where %s changes fastest, %s",
                tfm_words_for(found.spot).text, found.unknown, error->message);
  return TFM_BREAKDOWN;
}

static const char *const CRAWL_CAUSES[TFM_LIMIT_COUNT] = {
    [TFM_BY_WAVES] = "Fast waves or short cells set the step; time.method = \"implicit\" need not "
                     "follow them",
    [TFM_BY_DAMPING] = "A stiff term sets the step; try time.method = \"implicit\"",
    [TFM_BY_ACCELERATION] = "A large force on a thin layer sets the step",
    [TFM_BY_TOLERANCE] = "The error test follows sound or another fast swing there; raise "
                         "time.rtol if that is not the subject",
    [TFM_BY_NEWTON] =
        "Newton's method fails on longer steps, as it does where a level rests on a "
        "face. That costs only time, and often passes; if not, take other cells there",
    [TFM_BY_THIN_LAYER] = "Longer steps would leave a layer negative"};

/* A run crawls if very many steps remain, and they are far shorter than they should be. An implicit
 * step is held against the time in which the flow crosses a cell, an explicit one against the
 * first. */
static bool crawls(tfm_solver *solver, double step) {
  tfm_system *system = &solver->system;
  const bool implicit = solver->stepper.method.kind != TFM_EXPLICIT;
  if ((system->setup->time.stop - solver->clock.time) / step < (implicit ? 2e4 : 1e6)) return false;
  if (!implicit) return step < solver->stepper.safe / CRAWLING;
  const tfm_answer *bounds =
      tfm_call(system, system->model.bound, tfm_vector_values(solver->state));
  return step * (bounds->transport > 0 ? bounds->transport : bounds->crossing) < 1 / CRAWLING;
}

void tfm_watch_progress(tfm_solver *solver, tfm_limit limit) {
  tfm_recent_steps *recent = &solver->recent;
  if (recent->count++ == 0) recent->since = tfm_vector_scalars(solver->earlier)[0];
  recent->limited[limit]++;
  if (recent->count < RECENT_STEPS) return;
  const double step = (solver->clock.time - recent->since) / RECENT_STEPS;
  tfm_limit most = 0;
  for (tfm_limit other = 0; other < TFM_LIMIT_COUNT; other++)
    if (recent->limited[other] > recent->limited[most]) most = other;
  /* Each failure also holds back the steps that follow it. */
  if (most == TFM_BY_TOLERANCE && 4 * recent->limited[TFM_BY_NEWTON] > RECENT_STEPS)
    most = TFM_BY_NEWTON;
  *recent = (tfm_recent_steps){0};
  if (!CRAWL_CAUSES[most] || tfm_has_warned(&solver->system.warnings, "crawl") ||
      !crawls(solver, step))
    return;
  const busiest found = find_busiest(solver);
  tfm_warn(&solver->system.warnings, "crawl",
           "the run crawls at t = %.6g s, with steps of %.2g s, at which rate %.2g more are "
           "needed. Near %s %s changes fastest. %s",
           solver->clock.time, step, (solver->system.setup->time.stop - solver->clock.time) / step,
           tfm_words_for(found.spot).text, found.unknown, CRAWL_CAUSES[most]);
}

void tfm_advise(const tfm_solver *solver, bool ran_dry, tfm_error *error) {
  const tfm_system *system = &solver->system;
  const tfm_stepper *stepper = &solver->stepper;
  tfm_error_set(error, "", "%s.", error->message);
  if (stepper->time.rtol == 0 && isfinite(stepper->stable) &&
      (tfm_has_warned(&system->warnings, "step") || stepper->step > 1.5 * stepper->safe))
    tfm_error_set(error, "",
                  "%s\n  The step is at or beyond the stability limit; try time.step = %.2g or an "
                  "automatic step.",
                  error->message, stepper->safe);
  if (tfm_has_warned(&system->warnings, "ill_posed"))
    tfm_error_set(error, "", "%s\n  The model was ill-posed before that; give %s.", error->message,
                  system->model.remedies);
  if (system->setup->order > 2)
    tfm_error_set(error, "",
                  "%s\n  Above second order, a face's area can turn negative beside a thin layer "
                  "or a front; take more cells, or remove scheme.order.",
                  error->message);
  if (ran_dry)
    tfm_error_set(
        error, "", "%s\n  %s", error->message,
        !system->model.dissipative
            ? "Set scheme.advection = \"limited\" for flows with fronts or dry stretches."
        : strcmp(stepper->method.name, "ssprk3") == 0 || system->model.implicit_by_default
            ? "Use shorter steps: a lower time.cfl, time.step or time.rtol."
            : "Only time.method = \"ssprk3\" keeps a vanishing layer from going negative.");
}

tfm_status tfm_report_breakdown(tfm_solver *solver, tfm_error *error) {
  const tfm_system *system = &solver->system;
  if (system->blamed_input.key[0]) {
    tfm_error_set(error, system->blamed_input.key, "%s", system->blamed_input.text);
    return TFM_BREAKDOWN;
  }
  /* Later versions of ARKODE show a state's fault only during the next step. */
  const double *state = tfm_vector_values(solver->state),
               *earlier = tfm_vector_values(solver->earlier);
  for (int end = 0; end < 2; end++) {
    const double time = end ? solver->clock.time : earlier[0];
    const ptrdiff_t signal = tfm_faulty_signal(&system->signals, &system->context, time);
    if (signal < 0 || system->model.signals.rows[signal].key) continue;
    tfm_error_set(error, system->model.signals.rows[signal].name,
                  "the function has no finite value or slope at t = %.6g s. Look in it for a "
                  "division by zero, a logarithm or a root",
                  time);
    return TFM_BREAKDOWN;
  }
  const tfm_layer thinnest =
      tfm_thinnest_layer(system, tfm_is_sound(system, earlier) ? state : earlier);
  const tfm_spot_words place = tfm_words_for(thinnest.spot);
  const bool stalled = tfm_is_sound(system, state);
  const bool ran_dry = stalled ? !system->model.dissipative : thinnest.amount <= 0;
  if (ran_dry)
    tfm_error_set(error, "", "%s ran dry at %s", thinnest.name, place.text);
  else if (stalled)
    tfm_error_set(error, "", "the step shrank to nothing");
  else
    tfm_error_set(error, "",
                  system->model.resisted
                      ? "the solution stopped being finite near %s, perhaps through the %s closure"
                      : "the solution stopped being finite near %s%.0s",
                  place.text, system->model.resistance[0]);
  if (stalled && !ran_dry) tfm_add_place(solver, error);
  tfm_advise(solver, ran_dry, error);
  return TFM_BREAKDOWN;
}
