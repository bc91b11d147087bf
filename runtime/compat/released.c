/* The functions of twofluid/released.h, in terms of today's. */
#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/stepping/control.h"

#include <math.h>
#include <twofluid/solver.h>

tfm_status tfm_solver_set_inflow(tfm_solver *solver, double upper, double lower, tfm_error *error) {
  const tfm_table signals = tfm_solver_model(solver)->signals;
  if (tfm_row_named(signals, "inflow.upper") < 0 || tfm_row_named(signals, "inflow.lower") < 0)
    return TFM_REFUSE(error, "ends", "this case has no inflow to set");
  if (!isfinite(upper) || !isfinite(lower))
    return TFM_REFUSE(error, "ends", "the inflow must be finite, not %g and %g m/s", upper, lower);
  TFM_TRY(tfm_solver_stage_parameter(solver, "inflow.upper", upper, error));
  return tfm_solver_set_parameter(solver, "inflow.lower", lower, error);
}

const double *tfm_solver_field(tfm_solver *solver, tfm_field field, size_t *count) {
  static const char *const names[TFM_FIELD_COUNT] = {"s_cell",   "elevation", "holdup",  "level",
                                                     "pressure", "s_face",    "u_upper", "u_lower"};
  return (unsigned)field < TFM_FIELD_COUNT ? tfm_solver_field_named(solver, names[field], count)
                                           : NULL;
}

/* A network lacks the trends of a line's two ends, which are then zero. */
tfm_diagnostics tfm_solver_diagnostics(tfm_solver *solver) {
  tfm_diagnostics now = {0};
#define READ(member) now.member = tfm_solver_trend_or(solver, #member, 0)
  READ(time), READ(energy), READ(kinetic_energy), READ(potential_energy), READ(energy_drift);
  READ(mass_upper), READ(mass_lower), READ(momentum), READ(boundary_work), READ(drive_work);
  READ(wall_dissipation), READ(interface_dissipation), READ(viscous_dissipation);
  READ(numerical_dissipation), READ(liquid_inventory), READ(liquid_passed_left);
  READ(liquid_passed_right), READ(flow_upper_left), READ(flow_lower_left), READ(flow_upper_right);
  READ(flow_lower_right), READ(pressure_drop), READ(slip_margin), READ(energy_budget_error);
  READ(mass_error), READ(volume_error), READ(flow_error);
  return now;
}
