#include "runtime/studies/line.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/results/summary.h"
#include "runtime/stepping/control.h"
#include "runtime/studies/network_figures.h"

#include <math.h>

static tfm_status describe(const tfm_case *setup, tfm_solver *solver, tfm_steady_line *line,
                           tfm_error *error) {
  const tfm_model *model = tfm_solver_model(solver);
  const bool from_left = tfm_feed_direction(model) > 0;
  const char *temperature = from_left ? "temperature_right" : "temperature_left";
  *line = (tfm_steady_line){.outlet_temperature = NAN, .finds_its_rate = model->offer != NULL};
  TFM_TRY(tfm_solver_trend(solver, "liquid_inventory", &line->liquid_inventory, error));
  if (tfm_row_named(model->trends, temperature) >= 0)
    TFM_TRY(tfm_solver_trend(solver, temperature, &line->outlet_temperature, error));
  line->mass_flows[0] = tfm_solver_delivered(solver, "upper");
  line->mass_flows[1] = tfm_solver_delivered(solver, "lower");
  const double *pressure = tfm_solver_field_named(solver, "pressure", NULL);
  line->inlet_pressure = from_left ? pressure[-1] : pressure[setup->cells];
  line->pressure_drop = line->inlet_pressure - (from_left ? pressure[setup->cells] : pressure[-1]);
  json_auto_t *records = tfm_records_of(tfm_solver_system(solver), TFM_SUMMARISED);
  if (!records) return TFM_NO_MEMORY(error);
  line->least_slip_margin = tfm_number_in(records, "least_slip_margin");
  line->ill_posed_place = tfm_number_in(records, "ill_posed_place");
  line->well_posed = !json_is_true(json_object_get(records, "ill_posed"));
  return TFM_OK;
}

static tfm_status describe_network(tfm_solver *solver, tfm_steady_line *line, json_t **figures,
                                   tfm_error *error) {
  const json_t *all = *figures = tfm_network_figures(solver, false);
  if (!all) return TFM_NO_MEMORY(error);
  *line = (tfm_steady_line){
      .inlet_pressure = tfm_number_in(all, "inlet_pressure"),
      .pressure_drop = tfm_number_in(all, "pressure_drop"),
      .liquid_inventory = tfm_number_in(all, "liquid_inventory"),
      .outlet_temperature = tfm_number_in(all, "outlet_temperature"),
      .mass_flows = {tfm_number_in(all, "mass_flow_upper"), tfm_number_in(all, "mass_flow_lower")},
      .least_slip_margin = tfm_number_in(all, "least_slip_margin"),
      .ill_posed_place = tfm_number_in(all, "ill_posed_place"),
      .well_posed = !json_is_true(json_object_get(all, "ill_posed")),
      .finds_its_rate = json_is_true(json_object_get(all, "finds_its_rate"))};
  return TFM_OK;
}

tfm_case tfm_steady_case(const tfm_case *setup) {
  tfm_case steady = *setup;
  steady.initial = (tfm_initial){.steady = true, .equilibrium = setup->initial.equilibrium};
  steady.wave = (tfm_wave){0};
  steady.time = (tfm_time){.stop = setup->time.stop};
  return steady;
}

static tfm_status solve(const tfm_case *setup, const tfm_kernels *kernels, tfm_steady_line *line,
                        json_t **network, tfm_line_warning *warn, void *context, tfm_error *error) {
  if (kernels->model &&
      (!tfm_has_end(kernels->model, TFM_FEEDS) || !tfm_has_end(kernels->model, TFM_DRAINS)))
    return TFM_REFUSE(error, "ends",
                      "a whole line needs an inlet at one end and an outlet at the other");
  const tfm_case steady = tfm_steady_case(setup);
  tfm_solver *solver = NULL;
  tfm_status status = tfm_solver_create(&steady, kernels, &solver, error);
  if (status == TFM_OK)
    status = kernels->model ? describe(&steady, solver, line, error)
                            : describe_network(solver, line, network, error);
  for (size_t i = 0; status == TFM_OK && tfm_solver_warning(solver, i); i++)
    warn(context, tfm_solver_warning(solver, i));
  tfm_solver_destroy(solver);
  return status;
}

tfm_status tfm_solve_line(const tfm_case *setup, const tfm_kernels *kernels, tfm_steady_line *line,
                          tfm_line_warning *warn, void *context, tfm_error *error) {
  json_auto_t *network = NULL;
  return solve(setup, kernels, line, &network, warn, context, error);
}

/* The table has a row for each duct. */
static void note_network(json_t *network, tfm_findings *findings) {
  static const char *const keys[] = {"nodes", "ducts"};
  for (size_t i = 0; i < TFM_COUNT(keys); i++)
    tfm_note(findings, keys[i], json_incref(json_object_get(network, keys[i])));
  tfm_put(findings, json_object_get(findings->summary, "line"), "ill_posed_duct",
          json_incref(json_object_get(network, "ill_posed_duct")));
  const char *name = NULL;
  json_t *duct = NULL;
  json_object_foreach(json_object_get(network, "ducts"), name, duct) {
    json_t *row = json_pack("{ss}", "duct", name);
    findings->out_of_memory |= json_object_update(row, duct) != 0;
    tfm_append(findings, findings->rows, row);
  }
}

static void add_warning(void *findings, const char *text) {
  tfm_add_warning(findings, "%s", text);
}

tfm_status tfm_analyse_line(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_findings *findings, tfm_error *error) {
  tfm_steady_line line;
  json_auto_t *network = NULL;
  const tfm_status status = solve(setup, kernels, &line, &network, add_warning, findings, error);
  if (status == TFM_BAD_INPUT && kernels->model) {
    tfm_note(findings, "line", json_null());
    tfm_add_warning(findings, "the whole line is not solved: %s", error->message);
    return TFM_OK;
  }
  TFM_TRY(status);
  json_t *figures = TFM_RECORD(
      {"pressure_drop", line.pressure_drop}, {"inlet_pressure", line.inlet_pressure},
      {"liquid_inventory", line.liquid_inventory}, {"outlet_temperature", line.outlet_temperature},
      {"mass_flow_upper", line.mass_flows[0]}, {"mass_flow_lower", line.mass_flows[1]},
      {"least_slip_margin", line.least_slip_margin}, {"ill_posed_place", line.ill_posed_place});
  tfm_put(findings, figures, "well_posed", json_boolean(line.well_posed));
  tfm_note(findings, "line", figures);
  if (network) note_network(network, findings);
  return TFM_OK;
}
