#include "runtime/start/steady_start.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/start/steady_search.h"

#include <math.h>

enum { MOST_ROUNDS = 12 };

static double explicit_step(tfm_solver *solver, double *state) {
  if (solver->stepper.method.kind == TFM_EXPLICIT) return solver->stepper.step;
  const tfm_answer *bounds = tfm_call(&solver->system, solver->system.model.bound, state);
  return 1 / (2.5 * bounds->crossing + bounds->damping);
}

static const char *likely_cause(tfm_system *system, const double *holdup, ptrdiff_t cell) {
  double least = 1, most = 0;
  for (ptrdiff_t i = cell > 2 ? cell - 2 : 0; i <= cell + 2 && i < system->grid.cells; i++)
    least = fmin(least, holdup[i]), most = fmax(most, holdup[i]);
  if (!system->model.dissipative)
    return "Central advection cannot carry a sharp change of hold-up; set scheme.advection = "
           "\"limited\", or use shorter cells";
  const tfm_flow fed = tfm_inlet_flow(system);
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

static tfm_status report_failure(tfm_system *system, double *state, ptrdiff_t cell,
                                 tfm_error *error) {
  tfm_call(system, system->model.observe, state);
  const double *holdup = system->context.fields[tfm_row_named(system->model.fields, "holdup")];
  const double place = tfm_cell_place(&system->grid, cell);
  const char *cause = likely_cause(system, holdup, cell);
  if (!system->setup->inexact_start)
    return TFM_REFUSE(error, "initial",
                      "initial: no steady stratified flow was found over this route; it does not "
                      "settle near s = %.4g m, where the hold-up is %.3g. %s. To start from the "
                      "steadiest state that was found, give initial = steady { exact = false }",
                      place, holdup[cell], cause);
  tfm_warn(&system->warnings, "unsteady_start",
           "the start is not steady near s = %.4g m, where the hold-up is %.3g. %s", place,
           holdup[cell], cause);
  return TFM_OK;
}

/* The guards of thin layers depend on the step, and the step depends on the state and the method.
 * So this repeats the search until the step that the steady state asks for no longer changes. */
static tfm_status suit_to_step(tfm_solver *solver, double *state, tfm_error *error) {
  ptrdiff_t largest_residual_cell = -1;
  for (int round = 0; round < MOST_ROUNDS && largest_residual_cell < 0; round++) {
    const double last = solver->system.context.step;
    solver->stepper.step = solver->stepper.longest = 0;
    tfm_choose_step(&solver->stepper, &solver->system, state);
    tfm_method_choice_begin(solver);
    if (fabs(solver->system.context.step - last) <= 1e-13 * last) break;
    TFM_TRY(tfm_make_steady(&solver->system, state, explicit_step(solver, state), false,
                            &largest_residual_cell, error));
  }
  return TFM_OK;
}

static tfm_status search(tfm_solver *solver, double *state, ptrdiff_t *largest_residual_cell,
                         tfm_error *error) {
  tfm_system *system = &solver->system;
  system->blamed_input.key[0] = '\0';
  system->halted = false;
  solver->stepper.step = solver->stepper.longest = 0;
  tfm_choose_step(&solver->stepper, system, state);
  tfm_rates(system, state, tfm_vector_overwrite(solver->spare));
  if (system->model.check) tfm_call(system, system->model.check, state);
  TFM_TRY(tfm_refuse_blamed_input(system, error));
  return tfm_make_steady(system, state, explicit_step(solver, state), true, largest_residual_cell,
                         error);
}

tfm_status tfm_start_steadily(tfm_solver *solver, tfm_start *start, tfm_error *error) {
  tfm_system *system = &solver->system;
  double *state = tfm_vector_values(solver->state);
  system->context.holding = true;
  ptrdiff_t largest_residual_cell = 0;
  TFM_TRY(search(solver, state, &largest_residual_cell, error));
  if (largest_residual_cell >= 0 && tfm_start_guess_full(start, state)) {
    solver->inlet.known = start->equilibrium;
    TFM_TRY(search(solver, state, &largest_residual_cell, error));
  }
  TFM_TRY(largest_residual_cell < 0 ? suit_to_step(solver, state, error)
                                    : report_failure(system, state, largest_residual_cell, error));
  system->context.holding = false;
  system->blamed_input.key[0] = '\0';
  system->halted = false;
  solver->stepper.step = solver->stepper.longest = 0;
  return TFM_OK;
}
