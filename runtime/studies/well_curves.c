#include "runtime/studies/well_curves.h"

#include "runtime/core/error.h"
#include "runtime/start/well.h"
#include "runtime/stepping/run_state.h"
#include "runtime/studies/line.h"

/* The curves' rates grow with the square of their number, since a lift curve bends most near zero.
 */
enum { POINTS = 24, MOST_REFINEMENTS = 12 };

/* The curves reach this many times the rate that the guess flows at, or is nearest to flowing at.
 * A dead well's show at least this speed of its liquid, in m/s. */
static const double REACH = 1.6, LEAST_SPEED_SHOWN = 1;

typedef struct curves {
  tfm_case held;
  const tfm_kernels *kernels;
  double widest; /* fraction */
  tfm_shut_in shut_in;
  bool is_steady; /* the last point that was found */
} curves;

static tfm_status survey(tfm_start *start, double *state, void *context,
                         tfm_error *error __attribute__((unused))) {
  curves *work = context;
  work->shut_in = tfm_shut_in_of(start->system, state);
  const double shown = LEAST_SPEED_SHOWN * work->held.lower.density * work->held.section.area /
                       start->system->context.well.potential;
  work->widest = fmax(REACH * start->nearest, start->is_dead ? fmin(shown, 1) : 0);
  return TFM_OK;
}

/* Where the duct has no state at that rate, the point's pressures are NaN. */
static tfm_status find_point(curves *work, double fraction, tfm_well_point *point,
                             tfm_error *error) {
  tfm_solver *solver = NULL;
  work->held.well_fraction = fraction;
  *point = (tfm_well_point){fraction, NAN, NAN, NAN};
  const tfm_status status = tfm_solver_create(&work->held, work->kernels, &solver, error);
  if (status != TFM_OK) return status == TFM_MACHINE_FAULT ? status : TFM_OK;
  *point = tfm_well_point_of(&solver->system, tfm_vector_values(solver->state));
  work->is_steady = !tfm_has_warned(&solver->system.warnings, "unsteady_start");
  tfm_solver_destroy(solver);
  return TFM_OK;
}

/* By the rule of false position, in the Illinois form. */
static tfm_status refine(curves *work, tfm_well_point before, tfm_well_point *found,
                         tfm_error *error) {
  double kept = tfm_pressure_to_spare(before);
  for (int round = 0; round < MOST_REFINEMENTS; round++) {
    const double spare = tfm_pressure_to_spare(*found);
    if (fabs(spare) < 1e-9 * found->needed) break;
    tfm_well_point next;
    TFM_TRY(find_point(
        work, found->fraction + (before.fraction - found->fraction) * spare / (spare - kept), &next,
        error));
    if (isnan(next.needed)) break;
    if (tfm_pressure_to_spare(next) * spare < 0)
      before = *found, kept = spare;
    else
      kept /= 2;
    *found = next;
  }
  return TFM_OK;
}

static json_t *json_of(tfm_shut_in shut_in) {
  return TFM_RECORD({"sandface_pressure", shut_in.sandface_pressure},
                    {"outlet_pressure_over_liquid", shut_in.outlet_over_liquid},
                    {"outlet_pressure_over_gas", shut_in.outlet_over_gas},
                    {"liquid_elevation", shut_in.liquid_elevation});
}

/* A point is stable if a little more flow would need more pressure than there is. */
static tfm_status trace(curves *work, json_t *well, tfm_findings *findings, double *fraction,
                        tfm_error *error) {
  tfm_well_point last = {0, NAN, NAN, NAN}, point;
  for (int i = 1; work->widest > 0 && i <= 2 * POINTS; i++) {
    if (i > POINTS && !(tfm_pressure_to_spare(last) > 0)) break;
    TFM_TRY(find_point(work, work->widest * pow((double)i / POINTS, 2), &point, error));
    if (isnan(point.needed)) continue;
    json_t *row = TFM_RECORD({"mass_flow", point.mass_flow}, {"needed_pressure", point.needed},
                             {"available_pressure", point.available > 0 ? point.available : NAN});
    tfm_put(findings, row, "steady", json_boolean(work->is_steady));
    tfm_append(findings, json_object_get(well, "curves"), row);
    if (tfm_pressure_to_spare(last) * tfm_pressure_to_spare(point) < 0) {
      tfm_well_point crossing = point;
      TFM_TRY(refine(work, last, &crossing, error));
      const bool is_stable = tfm_pressure_to_spare(last) > 0;
      row = TFM_RECORD({"mass_flow", crossing.mass_flow}, {"pressure", crossing.needed});
      tfm_put(findings, row, "stable", json_boolean(is_stable));
      tfm_append(findings, json_object_get(well, "operating_points"), row);
      if (is_stable) *fraction = crossing.fraction;
    }
    last = point;
  }
  return TFM_OK;
}

tfm_status tfm_analyse_well(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_findings *findings, double *fraction, tfm_error *error) {
  curves work = {.held = tfm_steady_case(setup), .kernels = kernels};
  TFM_TRY(tfm_read_start(&work.held, kernels, survey, &work, error));
  work.held.well_held = work.held.inexact_start = true;
  json_auto_t *well =
      json_pack("{s[]s[]so}", "operating_points", "curves", "shut_in", json_of(work.shut_in));
  if (!well) return TFM_NO_MEMORY(error);
  *fraction = 0;
  TFM_TRY(trace(&work, well, findings, fraction, error));
  tfm_put(findings, well, "dead", json_boolean(*fraction == 0));
  tfm_note(findings, "well", json_incref(well));
  return TFM_OK;
}
