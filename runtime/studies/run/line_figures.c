#include "runtime/studies/run/line_figures.h"

#include "runtime/core/error.h"
#include "runtime/core/model.h"
#include "runtime/results/summary.h"
#include "runtime/stepping/control.h"
#include "runtime/studies/network_figures.h"

#include <math.h>

static json_t *trend_named(tfm_solver *solver, const char *name) {
  return tfm_json_number(solver && name ? tfm_solver_trend_or(solver, name, NAN) : NAN);
}

static json_t *delivered(tfm_solver *solver, const char *fluid) {
  return tfm_json_number(solver ? tfm_solver_delivered(solver, fluid) : NAN);
}

/* Each one's share of the length. */
static json_t *regimes_of(tfm_solver *solver) {
  static const char *const names[] = TFM_REGIME_NAMES;
  if (!solver) return json_null();
  double lengths[TFM_COUNT(names)] = {0}, whole = 0;
  TFM_FOR_DUCTS(duct, tfm_solver_system(solver)) {
    const ptrdiff_t row = tfm_row_named(duct->model.fields, "regime");
    if (row < 0) continue;
    const double *regimes = tfm_solver_field_at(solver, duct->first_field + (size_t)row);
    for (ptrdiff_t cell = 0; cell < duct->grid.cells; cell++) {
      const double length = tfm_cell_length(&duct->grid, cell);
      for (size_t regime = 0; regime < TFM_COUNT(names); regime++)
        lengths[regime] += regimes[cell] == (double)regime ? length : 0;
      whole += length;
    }
  }
  if (whole == 0) return json_null();
  json_t *shares = json_object();
  for (size_t regime = 0; regime < TFM_COUNT(names); regime++)
    json_object_set_new(shares, names[regime], json_real(lengths[regime] / whole));
  return shares;
}

static const char *role_of(unsigned traits) {
  return traits & TFM_JOINS    ? "network"
         : traits & TFM_FEEDS  ? "inlet"
         : traits & TFM_DRAINS ? "outlet"
         : traits & TFM_WRAPS  ? "joined"
                               : "wall";
}

json_t *tfm_line_figures(tfm_solver *solver, bool failed) {
  const tfm_statistics run = tfm_solver_statistics(solver);
  const tfm_model *model = tfm_solver_model(solver);
  const int direction = tfm_feed_direction(model);
  const char *inlet = direction > 0 ? "pressure_left" : direction < 0 ? "pressure_right" : NULL;
  tfm_solver *last = failed ? NULL : solver;
  json_auto_t *figures = json_pack(
      "{s[ss] s[ss] so so so so so so so so so sb}", "ends", model->ends[0], model->ends[1],
      "end_roles", role_of(model->end_traits[0]), role_of(model->end_traits[1]), "inlet_pressure",
      trend_named(last, inlet), "pressure_drop", trend_named(last, "pressure_drop"),
      "liquid_inventory", trend_named(last, "liquid_inventory"), "surge_volume",
      tfm_json_number(failed ? NAN : run.surge_volume), "drain_rate",
      tfm_json_number(run.drain_rate), "surge_rising",
      isnan(run.surge_volume) || failed ? json_null() : json_boolean(run.surge_rising), "regimes",
      regimes_of(last), "mass_flow_upper", delivered(last, "upper"), "mass_flow_lower",
      delivered(last, "lower"), "finds_its_rate", model->offer != NULL);
  if (tfm_solver_system(solver)->network &&
      json_object_update_new(figures, tfm_network_figures(solver, failed)) != 0)
    return NULL;
  return json_incref(figures);
}
