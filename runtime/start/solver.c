/* Making and unmaking a solver. */
#include "runtime/start/solver.h"

#include "runtime/compat/compat.h"
#include "runtime/core/error.h"
#include "runtime/start/network/network_start.h"
#include "runtime/start/start.h"
#include "runtime/start/steady_start.h"
#include "runtime/stepping/integrator.h"
#include "runtime/stepping/run_state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *tfm_version(void) {
  return TFM_VERSION;
}

const char *tfm_solver_warning(const tfm_solver *solver, size_t index) {
  const tfm_warnings *warnings = &solver->system.warnings;
  return index < warnings->count ? warnings->list[index].text : NULL;
}

const char *tfm_solver_ranked_warning(const tfm_solver *solver, size_t index) {
  const tfm_warning *warning = tfm_ranked_warning(&solver->system.warnings, index);
  return warning ? warning->text : NULL;
}

static double inlet_equilibrium(tfm_context *in, double upper, double lower) {
  return tfm_inlet_holdup(&((tfm_solver *)in)->inlet, upper, lower);
}

static tfm_status allocate(tfm_solver *solver, const tfm_case *setup, const tfm_kernels *kernels,
                           tfm_error *error) {
  TFM_TRY(tfm_system_create(setup, kernels, &solver->system, error));
  TFM_TRY(tfm_arkode_open(&solver->arkode, error));
  solver->space = tfm_space_create(&solver->system.layout, &solver->system.threads);
  solver->coordinates =
      (double **)calloc(tfm_duct_count(&solver->system) * TFM_COORDINATE_COUNT, sizeof(double *));
  if (!solver->space || !solver->coordinates) return TFM_NO_MEMORY(error);
  N_Vector *vectors[] = {&solver->state, &solver->earlier, &solver->spare};
  for (size_t i = 0; i < TFM_COUNT(vectors); i++)
    if (!(*vectors[i] = tfm_vector_create(solver->space, solver->arkode.context)))
      return TFM_NO_MEMORY(error);
  return TFM_OK;
}

static void warn_of_terrain(tfm_system *system) {
  const tfm_case *setup = system->setup;
  const tfm_missed_bend bend = tfm_find_missed_bend(&system->grid, setup->section.height);
  if (bend.count > 0)
    tfm_system_warn(
        system, "case.terrain",
        "the grid misses the terrain: at s = %.6g m the route is %.3g m from the cells' line, "
        "in a duct %.3g m high, where a segment of %.4g m meets cells of %.4g m (%zu such "
        "bend%s). %s",
        bend.place, bend.distance, setup->section.height, bend.shorter_segment, bend.cell_length,
        bend.count, bend.count > 1 ? "s" : "",
        setup->faces ? "Use shorter cells there, or smooth a noisy survey"
                     : "Use more cells, or cells = graded{...}");
}

static void warn_of_case(tfm_system *system) {
  const tfm_case *setup = system->setup;
  tfm_warnings *warnings = &system->warnings;
  const char *line = setup->warnings;
  while (line && *line) {
    const size_t length = strcspn(line, "\n");
    char key[32];
    snprintf(key, sizeof key, "case.%zu", warnings->count);
    tfm_warn(warnings, key, "%.*s", (int)length, line);
    line += length + (line[length] == '\n');
  }
  TFM_FOR_DUCTS(own, system)
    warn_of_terrain(own);
  if (setup->output.every > 0 && setup->output.every <= setup->time.stop &&
      setup->time.step > setup->output.every * (1 + 1e-9))
    tfm_warn(
        warnings, "step_cut",
        "time.step is %g s, but every step is cut to output.every, %g s, to land on an output. "
        "Raise output.every to use the longer step",
        setup->time.step, setup->output.every);
}

static void warn_of_order(tfm_solver *solver) {
  tfm_system *system = &solver->system;
  const tfm_time *time = &system->setup->time;
  const tfm_method *method = &solver->stepper.method;
  const tfm_method_kind kind = tfm_kind_for_order(time, system);
  if (time->order == 0 || kind == TFM_EXPLICIT ||
      (method->kind == kind && method->order == time->order))
    return;
  tfm_warn(&system->warnings, "case.order",
           "arkode.order is %d, and no %s method of that order is at hand, so the run takes %s, "
           "which is %s and of order %d",
           time->order, tfm_method_kinds[kind], method->name, tfm_method_kinds[method->kind],
           method->order);
}

static tfm_status set_initial_state(tfm_solver *solver, tfm_start *start, tfm_error *error) {
  tfm_system *system = &solver->system;
  const tfm_case *setup = system->setup;
  double *state = tfm_vector_values(solver->state);
  TFM_TRY(tfm_start_begin(start, system, state, error));
  solver->inlet =
      (tfm_inlet){.duct = start->duct,
                  .known = start->equilibrium,
                  .branch = setup->initial.equilibrium > 0 ? setup->initial.equilibrium - 1 : 0};
  system->context.equilibrium = inlet_equilibrium;
  if (setup->initial.steady && !start->is_dead) TFM_TRY(tfm_start_steadily(solver, start, error));
  snprintf(solver->start, sizeof solver->start, "%s",
           setup->start_note ? setup->start_note : start->note);
  return setup->wave.amplitude != 0 ? tfm_start_add_wave(start, state, error) : TFM_OK;
}

static tfm_status check_rates(tfm_solver *solver, tfm_error *error) {
  tfm_system *system = &solver->system;
  double *rate = tfm_vector_overwrite(solver->spare), sum = 0;
  tfm_rates(system, tfm_vector_values(solver->state), rate);
  for (size_t field = 1; field <= system->layout.fields; field++)
    for (size_t i = system->layout.parts[field].begin; i < system->layout.parts[field].end; i++)
      sum += rate[i];
  tfm_vector_clear(solver->spare);
  if (system->model.check) tfm_call(system, system->model.check, system->context.state);
  TFM_TRY(tfm_refuse_blamed_input(system, error));
  system->context.earlier = system->context.state;
  if (isfinite(sum + tfm_call(system, system->model.balance, system->context.state)->size))
    return TFM_OK;
  for (size_t i = 0; i < system->signals.count; i++)
    if (!isfinite(system->context.signals[i].rate))
      return TFM_REFUSE(
          error, system->model.signals.rows[i].name,
          "the function has no finite slope at t = 0, as with sqrt(t), so it would need an "
          "infinite pressure. Start it linearly, or use a schedule");
  tfm_error_set(
      error, "initial",
      "the initial state's energy or forces are not finite. Check the sizes of its values");
  if (!system->model.resisted) return TFM_BAD_INPUT;
  return TFM_REFUSE(error, "initial", "%s, and the %s closure there", error->message,
                    system->model.resistance[0]);
}

void tfm_solver_begin_at_state(tfm_solver *solver) {
  tfm_system *system = &solver->system;
  solver->observed = false;
  tfm_solver_trends(solver);
  system->context.starting = false;
  solver->surge =
      tfm_surge_of(system, tfm_vector_values(solver->state), tfm_vector_overwrite(solver->spare));
  tfm_vector_clear(solver->spare);
}

static tfm_status set_up(tfm_solver *solver, const tfm_case *setup, const tfm_kernels *kernels,
                         tfm_error *error) {
  tfm_system *system = &solver->system;
  TFM_TRY(allocate(solver, setup, kernels, error));
  TFM_TRY(tfm_check_own_methods(setup, error));
  TFM_TRY(tfm_stepper_open(&solver->stepper, system, &setup->time, error));
  TFM_TRY(tfm_method_choice_open(solver, error));
  warn_of_case(system);
  warn_of_order(solver);
  solver->set_up_warnings = system->warnings.count;
  solver->relaxation.factor = 1;
  system->context.starting = true;
  N_VConst(0, solver->state);
  tfm_start start = {0};
  const tfm_status status =
      system->network ? tfm_start_network(solver, error) : set_initial_state(solver, &start, error);
  tfm_start_end(&start);
  TFM_TRY(status);
  double *state = tfm_vector_values(solver->state);
  tfm_choose_step(&solver->stepper, system, state);
  tfm_method_choice_begin(solver);
  TFM_TRY(check_rates(solver, error));
  TFM_TRY(tfm_check_step(&solver->stepper, system, state, error));
  tfm_solver_begin_at_state(solver);
  return tfm_start_integrator(solver, error);
}

static void copy_subsystem(const tfm_system *from, tfm_system *to) {
  to->context.well = from->context.well;
  for (size_t row = 0; row < to->model.coefficients.count; row++)
    if (to->model.coefficients.rows[row].traits & TFM_SAVED)
      memcpy(to->context.coefficients[row], from->context.coefficients[row],
             to->layout.cells * sizeof(double));
}

static tfm_status set_up_like(tfm_solver *solver, tfm_solver *original, tfm_error *error) {
  tfm_system *system = &solver->system;
  TFM_TRY(allocate(solver, &solver->upgraded->setup, solver->upgraded->kernels, error));
  TFM_TRY(tfm_stepper_open(&solver->stepper, system, &system->setup->time, error));
  if (!system->network) {
    solver->inlet = original->inlet;
    solver->inlet.duct = tfm_inlet_duct(system);
    solver->inlet.known.superficial_lower = 0; /* its hold-up is only a guess */
    system->context.equilibrium = inlet_equilibrium;
  }
  TFM_FOR_SUBSYSTEMS(own, system)
    copy_subsystem(original->system.subsystems + (own - system->subsystems), own);
  tfm_copy_guards(&original->system, system);
  system->context.starting = true;
  memcpy(tfm_vector_overwrite(solver->state), tfm_vector_values(original->state),
         system->layout.size * sizeof(double));
  return TFM_OK;
}

static tfm_status create(const tfm_case *setup, const tfm_kernels *kernels, bool is_held,
                         tfm_solver *original, tfm_solver **solver, tfm_error *error) {
  *solver = calloc(1, sizeof **solver);
  if (!*solver) return TFM_NO_MEMORY(error);
  (*solver)->is_held = is_held;
  tfm_status status = tfm_upgrade(setup, kernels, &(*solver)->upgraded, error);
  if (status == TFM_OK)
    status = original ? set_up_like(*solver, original, error)
                      : set_up(*solver, &(*solver)->upgraded->setup, (*solver)->upgraded->kernels,
                               error);
  if (status == TFM_OK) return TFM_OK;
  tfm_solver_destroy(*solver);
  *solver = NULL;
  if (status != TFM_MACHINE_FAULT) return status;
  return TFM_FAIL(error, status, "%s for a solver of %zu cells", error->message, setup->cells);
}

tfm_status tfm_solver_create(const tfm_case *setup, const tfm_kernels *kernels, tfm_solver **solver,
                             tfm_error *error) {
  return create(setup, kernels, false, NULL, solver, error);
}

tfm_status tfm_solver_create_held(const tfm_case *setup, const tfm_kernels *kernels,
                                  tfm_solver **solver, tfm_error *error) {
  return create(setup, kernels, true, NULL, solver, error);
}

tfm_status tfm_solver_create_like(tfm_solver *original, const tfm_case *setup, tfm_solver **solver,
                                  tfm_error *error) {
  return create(setup, tfm_solver_kernels(original), false, original, solver, error);
}

const tfm_kernels *tfm_solver_kernels(const tfm_solver *solver) {
  return solver->upgraded->kernels;
}

void tfm_solver_destroy(tfm_solver *solver) {
  if (!solver) return;
  tfm_arkode_stop(&solver->arkode);
  tfm_newton_close(&solver->newton);
  tfm_equations_close(&solver->equations);
  N_VDestroy(solver->state);
  N_VDestroy(solver->earlier);
  N_VDestroy(solver->spare);
  tfm_space_destroy(solver->space);
  tfm_arkode_close(&solver->arkode);
  tfm_stepper_close(&solver->stepper);
  tfm_stepper_close(&solver->choice.idle);
  for (size_t i = 0;
       solver->coordinates && i < tfm_duct_count(&solver->system) * TFM_COORDINATE_COUNT; i++)
    tfm_array_destroy(solver->coordinates[i]);
  free((void *)solver->coordinates);
  tfm_system_destroy(&solver->system);
  tfm_upgraded_destroy(solver->upgraded);
  free(solver);
}

void tfm_solver_set_threads(tfm_solver *solver, int threads) {
  tfm_vector_values(solver->state); /* a sum that is left unformed counts on the old number */
  tfm_system_set_threads(&solver->system, threads);
}

double tfm_solver_time(const tfm_solver *solver) {
  return solver->clock.time;
}

void tfm_solver_begin_study(tfm_solver *solver) {
  solver->in_study = true;
}
