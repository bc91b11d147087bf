#include "runtime/studies/line.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/stepping/control.h"

static tfm_status describe(const tfm_case *setup, tfm_solver *solver, tfm_findings *findings,
                           tfm_error *error) {
  double inventory = 0;
  TFM_TRY(tfm_solver_trend(solver, "liquid_inventory", &inventory, error));
  const double *pressure = tfm_solver_field_named(solver, "pressure", NULL);
  const bool from_left = tfm_feed_direction(tfm_solver_model(solver)) > 0;
  const double inlet = from_left ? pressure[-1] : pressure[setup->cells],
               outlet = from_left ? pressure[setup->cells] : pressure[-1];
  json_t *records = tfm_solver_records(solver, TFM_SUMMARISED);
  if (!records) return TFM_NO_MEMORY(error);
  json_t *line = TFM_RECORD({"pressure_drop", inlet - outlet}, {"inlet_pressure", inlet},
                            {"liquid_inventory", inventory},
                            {"least_slip_margin", tfm_number_in(records, "least_slip_margin")},
                            {"ill_posed_place", tfm_number_in(records, "ill_posed_place")});
  tfm_put(findings, line, "well_posed",
          json_boolean(!json_is_true(json_object_get(records, "ill_posed"))));
  json_decref(records);
  tfm_note(findings, "line", line);
  for (size_t i = 0; tfm_solver_warning(solver, i); i++)
    tfm_add_warning(findings, "%s", tfm_solver_warning(solver, i));
  return TFM_OK;
}

tfm_status tfm_analyse_line(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_findings *findings, tfm_error *error) {
  tfm_case steady = *setup;
  steady.initial = (tfm_initial){.steady = true, .equilibrium = setup->initial.equilibrium};
  steady.wave = (tfm_wave){0};
  steady.time = (tfm_time){.stop = setup->time.stop};
  tfm_solver *solver = NULL;
  tfm_status status = tfm_solver_create(&steady, kernels, &solver, error);
  if (status == TFM_OK) status = describe(&steady, solver, findings, error);
  tfm_solver_destroy(solver);
  if (status != TFM_BAD_INPUT) return status;
  tfm_note(findings, "line", json_null());
  tfm_add_warning(findings, "the whole line is not solved: %s", error->message);
  return TFM_OK;
}
