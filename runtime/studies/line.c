#include "runtime/studies/line.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/stepping/control.h"

#include <math.h>

static tfm_status describe(const tfm_case *setup, tfm_solver *solver, tfm_steady_line *line,
                           tfm_error *error) {
  const tfm_model *model = tfm_solver_model(solver);
  const bool from_left = tfm_feed_direction(model) > 0;
  const char *temperature = from_left ? "temperature_right" : "temperature_left";
  *line = (tfm_steady_line){.outlet_temperature = NAN};
  TFM_TRY(tfm_solver_trend(solver, "liquid_inventory", &line->liquid_inventory, error));
  if (tfm_row_named(model->trends, temperature) >= 0)
    TFM_TRY(tfm_solver_trend(solver, temperature, &line->outlet_temperature, error));
  line->mass_flows[0] = tfm_solver_delivered(solver, "upper");
  line->mass_flows[1] = tfm_solver_delivered(solver, "lower");
  const double *pressure = tfm_solver_field_named(solver, "pressure", NULL);
  line->inlet_pressure = from_left ? pressure[-1] : pressure[setup->cells];
  line->pressure_drop = line->inlet_pressure - (from_left ? pressure[setup->cells] : pressure[-1]);
  json_auto_t *records = tfm_solver_records(solver, TFM_SUMMARISED);
  if (!records) return TFM_NO_MEMORY(error);
  line->least_slip_margin = tfm_number_in(records, "least_slip_margin");
  line->ill_posed_place = tfm_number_in(records, "ill_posed_place");
  line->well_posed = !json_is_true(json_object_get(records, "ill_posed"));
  return TFM_OK;
}

tfm_case tfm_steady_case(const tfm_case *setup) {
  tfm_case steady = *setup;
  steady.initial = (tfm_initial){.steady = true, .equilibrium = setup->initial.equilibrium};
  steady.wave = (tfm_wave){0};
  steady.time = (tfm_time){.stop = setup->time.stop};
  return steady;
}

tfm_status tfm_solve_line(const tfm_case *setup, const tfm_kernels *kernels, tfm_steady_line *line,
                          tfm_line_warning *warn, void *context, tfm_error *error) {
  if (!tfm_has_end(kernels->model, TFM_FEEDS) || !tfm_has_end(kernels->model, TFM_DRAINS))
    return TFM_REFUSE(error, "ends",
                      "a whole line needs an inlet at one end and an outlet at the other");
  const tfm_case steady = tfm_steady_case(setup);
  tfm_solver *solver = NULL;
  tfm_status status = tfm_solver_create(&steady, kernels, &solver, error);
  if (status == TFM_OK) status = describe(&steady, solver, line, error);
  for (size_t i = 0; status == TFM_OK && tfm_solver_warning(solver, i); i++)
    warn(context, tfm_solver_warning(solver, i));
  tfm_solver_destroy(solver);
  return status;
}

static void add_warning(void *findings, const char *text) {
  tfm_add_warning(findings, "%s", text);
}

tfm_status tfm_analyse_line(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_findings *findings, tfm_error *error) {
  tfm_steady_line line;
  const tfm_status status = tfm_solve_line(setup, kernels, &line, add_warning, findings, error);
  if (status == TFM_BAD_INPUT) {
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
  return TFM_OK;
}
