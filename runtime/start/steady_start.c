#include "runtime/start/steady_start.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/start/network/settle.h"
#include "runtime/start/steady_search.h"

#include <math.h>

enum { MOST_ROUNDS = 12 };

static double estimated_step(tfm_system *system, double *state) {
  const tfm_answer *bounds = tfm_call(system, system->model.bound, state);
  return 1 / (2.5 * bounds->crossing + bounds->damping);
}

static double explicit_step(tfm_solver *solver, double *state) {
  return solver->stepper.method.kind == TFM_EXPLICIT ? solver->stepper.step
                                                     : estimated_step(&solver->system, state);
}

tfm_status tfm_steady_again(tfm_solver *solver, tfm_effort effort, bool *is_found,
                            tfm_error *error) {
  tfm_system *system = &solver->system;
  double *state = tfm_vector_values(solver->state);
  tfm_spot least_steady = {0};
  system->context.holding = true;
  TFM_TRY(
      tfm_make_steady(system, state, estimated_step(system, state), effort, &least_steady, error));
  system->context.holding = false;
  *is_found = !least_steady.in;
  return TFM_OK;
}

static const char *likely_cause(tfm_system *system, const double *holdup, ptrdiff_t cell) {
  double least = 1, most = 0;
  for (ptrdiff_t i = cell > 2 ? cell - 2 : 0; i <= cell + 2 && i < system->grid.cells; i++)
    least = fmin(least, holdup[i]), most = fmax(most, holdup[i]);
  if (!system->model.dissipative)
    return "Central advection cannot carry a sharp change of hold-up; set scheme.advection = "
           "\"limited\", or use shorter cells";
  const tfm_flow fed = system->model.supply ? tfm_inlet_flow(system) : (tfm_flow){0};
  if (system->model.changes_phase &&
      fabs(fed.superficial_lower) < 1e-4 * fabs(fed.superficial_upper))
    return "The liquid is a mere trace. Where the gas is too slow to carry it, it gathers for "
           "months or years";
  if (most > 0.99)
    return "The duct runs full there and the upper fluid passes in bursts, as from an air pocket";
  if (most > 2.5 * least)
    return "A hydraulic jump there does not come to rest on these cells; a few cells more or fewer "
           "may let it";
  return "The cause is not known. Waves may grow there, so that the flow is likely to slug, or a "
         "term or closure may switch on abruptly";
}

static tfm_status report_failure(tfm_system *system, double *state, tfm_spot spot,
                                 tfm_error *error) {
  tfm_call(system, system->model.observe, state);
  const double *holdup = spot.in->context.fields[tfm_row_named(spot.in->model.fields, "holdup")];
  const tfm_spot_words place = tfm_words_for(spot);
  const char *cause = likely_cause(spot.in, holdup, spot.point);
  if (!system->setup->inexact_start)
    return TFM_REFUSE(error, "initial",
                      "initial: no steady stratified flow was found over this route; it does not "
                      "settle near %s, where the hold-up is %.3g. %s. To start from the "
                      "steadiest state that was found, give initial = steady { exact = false }",
                      place.text, holdup[spot.point], cause);
  tfm_warn(&system->warnings, "unsteady_start",
           "the start is not steady near %s, where the hold-up is %.3g. %s", place.text,
           holdup[spot.point], cause);
  return TFM_OK;
}

/* The guards of thin layers depend on the step, and the step depends on the state and the method.
 * So this repeats the search until the step that the steady state asks for no longer changes. */
static tfm_status suit_to_step(tfm_solver *solver, double *state, tfm_error *error) {
  tfm_spot least_steady = {0};
  solver->starts_steady = solver->system.setup->wave.amplitude == 0;
  for (int round = 0; round < MOST_ROUNDS && !least_steady.in; round++) {
    const double last = solver->system.context.step;
    solver->stepper.step = solver->stepper.longest = 0;
    tfm_choose_step(&solver->stepper, &solver->system, state);
    tfm_method_choice_begin(solver);
    if (fabs(solver->system.context.step - last) <= 1e-13 * last) break;
    TFM_TRY(tfm_make_steady(&solver->system, state, explicit_step(solver, state), TFM_POLISH,
                            &least_steady, error));
  }
  return TFM_OK;
}

static tfm_status search(tfm_solver *solver, double *state, tfm_effort effort,
                         tfm_spot *least_steady, tfm_error *error) {
  tfm_system *system = &solver->system;
  system->blamed_input.key[0] = '\0';
  system->halted = false;
  solver->stepper.step = solver->stepper.longest = 0;
  tfm_choose_step(&solver->stepper, system, state);
  tfm_rates(system, state, tfm_vector_overwrite(solver->spare));
  if (system->model.check) tfm_call(system, system->model.check, state);
  TFM_TRY(tfm_refuse_blamed_input(system, error));
  return tfm_make_steady(system, state, explicit_step(solver, state), effort, least_steady, error);
}

static tfm_status settle_duct(tfm_solver *solver, tfm_start *start, double *state,
                              tfm_error *error) {
  tfm_spot least_steady = {0};
  TFM_TRY(search(solver, state, TFM_THOROUGH, &least_steady, error));
  if (least_steady.in && tfm_start_guess_full(start, state)) {
    solver->inlet.known = start->equilibrium;
    TFM_TRY(search(solver, state, TFM_THOROUGH, &least_steady, error));
  }
  return least_steady.in ? report_failure(&solver->system, state, least_steady, error)
                         : suit_to_step(solver, state, error);
}

static tfm_status settle_network(tfm_solver *solver, double *state, tfm_error *error) {
  bool is_found = false;
  TFM_TRY(tfm_settle_network(solver, search, state, &is_found, error));
  return is_found ? suit_to_step(solver, state, error) : TFM_OK;
}

tfm_status tfm_start_steadily(tfm_solver *solver, tfm_start *start, tfm_error *error) {
  tfm_system *system = &solver->system;
  double *state = tfm_vector_values(solver->state);
  system->context.holding = true;
  TFM_TRY(system->network ? settle_network(solver, state, error)
                          : settle_duct(solver, start, state, error));
  system->context.holding = false;
  system->blamed_input.key[0] = '\0';
  system->halted = false;
  solver->stepper.step = solver->stepper.longest = 0;
  return TFM_OK;
}
