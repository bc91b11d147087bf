#include "runtime/studies/line.h"

#include "runtime/core/error.h"
#include "runtime/results/summary.h"
#include "runtime/studies/network_figures.h"
#include "runtime/studies/sensitivity/ensemble.h"

#include <math.h>

/* Under the keys that a network's have. */
static json_t *figures_of(tfm_solver *solver) {
  const tfm_system *system = &solver->system;
  if (system->network) return tfm_network_figures(solver, false);
  const bool from_left = tfm_feed_direction(&system->model) > 0;
  const double *pressure = tfm_solver_field_named(solver, "pressure", NULL);
  const double ends[] = {pressure[-1], pressure[system->setup->cells]};
  json_auto_t *figures = TFM_RECORD(
      {"pressure_drop", ends[!from_left] - ends[from_left]}, {"inlet_pressure", ends[!from_left]},
      {"liquid_inventory", tfm_solver_trend_or(solver, "liquid_inventory", NAN)},
      {"outlet_temperature",
       tfm_solver_trend_or(solver, from_left ? "temperature_right" : "temperature_left", NAN)},
      {"mass_flow_upper", tfm_solver_delivered(solver, "upper")},
      {"mass_flow_lower", tfm_solver_delivered(solver, "lower")});
  json_auto_t *records = tfm_records_of(system, TFM_SUMMARISED);
  if (json_object_update_missing(figures, records) != 0 ||
      json_object_set_new(figures, "finds_its_rate", json_boolean(system->model.offer)) != 0)
    return NULL;
  return json_incref(figures);
}

/* The other figures of a summary belong to a run. */
static json_t *steady_figures(tfm_solver *solver) {
  static const char *const keys[] = {"pressure_drop",      "inlet_pressure",  "liquid_inventory",
                                     "outlet_temperature", "mass_flow_upper", "mass_flow_lower",
                                     "least_slip_margin",  "ill_posed_place", "finds_its_rate"},
                           *const of_network[] = {"ill_posed_duct", "nodes", "ducts"};
  json_auto_t *all = figures_of(solver);
  tfm_findings line = {.summary = json_object(), .out_of_memory = !all};
  for (size_t i = 0; i < TFM_COUNT(keys); i++) {
    json_t *value = json_object_get(all, keys[i]);
    tfm_note(&line, keys[i], value ? json_incref(value) : json_null());
  }
  tfm_note(&line, "well_posed", json_boolean(!json_is_true(json_object_get(all, "ill_posed"))));
  for (size_t i = 0; solver->system.network && i < TFM_COUNT(of_network); i++)
    tfm_note(&line, of_network[i], json_incref(json_object_get(all, of_network[i])));
  if (!line.out_of_memory) return line.summary;
  json_decref(line.summary);
  return NULL;
}

tfm_case tfm_steady_case(const tfm_case *setup) {
  tfm_case steady = *setup;
  steady.initial = (tfm_initial){.steady = true, .equilibrium = setup->initial.equilibrium};
  steady.wave = (tfm_wave){0};
  steady.time = (tfm_time){.stop = setup->time.stop};
  return steady;
}

tfm_status tfm_solver_of_line(const tfm_case *setup, const tfm_kernels *kernels,
                              tfm_solver **solver, tfm_findings *findings, tfm_error *error) {
  if (kernels->model &&
      (!tfm_has_end(kernels->model, TFM_FEEDS) || !tfm_has_end(kernels->model, TFM_DRAINS)))
    return TFM_REFUSE(error, "ends",
                      "a whole line needs an inlet at one end and an outlet at the other");
  const tfm_case steady = tfm_steady_case(setup);
  TFM_TRY(tfm_solver_create(&steady, kernels, solver, error));
  for (size_t i = 0; tfm_solver_warning(*solver, i); i++)
    tfm_add_warning(findings, "%s", tfm_solver_warning(*solver, i));
  return TFM_OK;
}

static tfm_status differentiate(tfm_solver *solver, const tfm_perturbations *perturbations,
                                tfm_findings *findings, tfm_error *error) {
  TFM_TRY(tfm_require_steady(solver, "sensitivities", error));
  TFM_AUTO(tfm_ensemble_close) tfm_ensemble ensemble;
  TFM_TRY(tfm_ensemble_open(&ensemble, solver, perturbations, error));
  tfm_note_sensitivities(&ensemble, steady_figures, TFM_ALL_HAVE_MEANING, findings);
  return TFM_OK;
}

static tfm_status describe(tfm_solver *solver, tfm_line_request request, tfm_findings *findings,
                           tfm_error *error) {
  static const char *const parts[] = {"nodes", "ducts"};
  json_auto_t *line = steady_figures(solver);
  if (!line) return TFM_NO_MEMORY(error);
  tfm_note(findings, "line", json_incref(line));
  for (size_t i = 0; solver->system.network && i < TFM_COUNT(parts); i++) {
    tfm_note(findings, parts[i], json_incref(json_object_get(line, parts[i])));
    json_object_del(line, parts[i]);
  }
  TFM_TRY(tfm_judge_stability(solver, request.detail, line, findings, error));
  if (!request.perturbations || request.perturbations->count == 0) return TFM_OK;
  return differentiate(solver, request.perturbations, findings, error);
}

tfm_status tfm_solve_line(const tfm_case *setup, const tfm_kernels *kernels,
                          tfm_line_request request, tfm_findings *findings, tfm_error *error) {
  tfm_solver *solver = NULL;
  tfm_status status = tfm_solver_of_line(setup, kernels, &solver, findings, error);
  if (status == TFM_OK) status = describe(solver, request, findings, error);
  tfm_solver_destroy(solver);
  return status;
}
