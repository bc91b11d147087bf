/* Every equilibrium of a case, or the reason why it has none. */
#include "runtime/core/error.h"
#include "runtime/core/level.h"
#include "runtime/core/model.h"
#include "runtime/studies/analyses.h"
#include "runtime/studies/line.h"
#include "runtime/studies/regime.h"
#include "runtime/studies/stretches.h"
#include "runtime/studies/well_curves.h"

#include <string.h>

/* What the case holds fixed while the rest is sought. */
typedef enum constraint { FLOW_RATES, TWO_CONSTANTS, DRIVE } constraint;

typedef struct problem {
  const tfm_case *setup;
  tfm_base_flow base_flow;
  constraint fixed;
  double drive;
} problem;

static bool at_rest(tfm_flow flow) {
  return flow.superficial_upper == 0 && flow.superficial_lower == 0;
}

static constraint constraint_of(const problem *posed) {
  if (!tfm_has_end(&posed->base_flow.duct.model, TFM_WRAPS)) return FLOW_RATES;
  if (posed->setup->initial.steady) return TWO_CONSTANTS;
  return posed->drive != 0 && at_rest(posed->base_flow.flow) ? DRIVE : FLOW_RATES;
}

static tfm_equilibria solve(const problem *posed, const tfm_duct *duct, tfm_flow flow) {
  if (posed->fixed == TWO_CONSTANTS) return tfm_equilibria_with(duct, &posed->setup->initial);
  if (posed->fixed == DRIVE) return tfm_equilibria_driven(duct, flow.holdup, posed->drive);
  return tfm_steady_flows_at(duct, flow.superficial_upper, flow.superficial_lower);
}

static json_t *given_values(const problem *posed, tfm_findings *findings) {
  const tfm_flow flow = posed->base_flow.flow;
  if (posed->fixed == FLOW_RATES)
    return TFM_RECORD({"superficial_upper", flow.superficial_upper},
                      {"superficial_lower", flow.superficial_lower});
  if (posed->fixed == DRIVE)
    return TFM_RECORD({"holdup", flow.holdup}, {"pressure_gradient", posed->drive});
  const tfm_initial *initial = &posed->setup->initial;
  const char *const names[] = {"holdup", "u_upper", "u_lower"};
  const tfm_profile fields[] = {initial->holdup, initial->u_upper, initial->u_lower};
  json_t *given = json_object();
  for (size_t i = 0; i < TFM_COUNT(fields); i++)
    if (fields[i].given) tfm_put(findings, given, names[i], json_real(fields[i].constant));
  return given;
}

static const char *cause_at_flow_rates(const tfm_base_flow *base_flow) {
  const double upper = base_flow->flow.superficial_upper, lower = base_flow->flow.superficial_lower;
  if (at_rest(base_flow->flow))
    return "nothing flows and the duct is inclined, so the lower fluid drains to the low end; give "
           "an inlet's flows or initial velocities, or use 'twofluid run' to see where it settles";
  if (upper * lower < 0)
    return "the fluids flow in opposite directions, and at every hold-up their drag on each other "
           "is more than gravity can overcome (flooding); reduce either rate, or slope the duct "
           "down in the lower fluid's direction";
  return "the forces balance at no hold-up between 1e-9 and 1 - 1e-9; check the flow rates' units, "
         "and that the closures' factors are finite and positive";
}

static tfm_status explain_absence(const problem *posed, const tfm_equilibria *found,
                                  tfm_error *error) {
  const tfm_flow flow = posed->base_flow.flow;
  const double degrees = tfm_degrees_of_slope(posed->base_flow.duct.slope);
  if (found->indifferent)
    return TFM_REFUSE(error, "initial",
                      "nothing flows and the duct is level, so every hold-up is an equilibrium; "
                      "give an inlet's flows, initial velocities or a pressure_gradient");
  if (found->jumps)
    return TFM_REFUSE(error, posed->base_flow.duct.model.resistance[0],
                      "there is no equilibrium: the net force jumps across zero at a hold-up of "
                      "%.6g, with u_upper = %.6g and u_lower = %.6g m/s, where a closure or "
                      "the wall's length has a step; blend the two sides of the step",
                      found->jump.holdup, tfm_u_upper(found->jump), tfm_u_lower(found->jump));
  if (posed->fixed == TWO_CONSTANTS)
    return TFM_REFUSE(error, "initial",
                      "no stratified equilibrium at %g degrees has the two values in steady{}: the "
                      "forces balance at no value of the third; change one, or give the hold-up "
                      "and one velocity",
                      degrees);
  if (posed->fixed == DRIVE)
    return TFM_REFUSE(error, "pressure_gradient",
                      "there is no equilibrium: drag balances a pressure_gradient of %g Pa/m "
                      "at no velocity; check its unit and the closures",
                      posed->drive);
  return TFM_REFUSE(error, tfm_feed_direction(&posed->base_flow.duct.model) ? "ends" : "initial",
                    "there is no stratified equilibrium at superficial velocities of %g (upper) "
                    "and %g (lower) m/s and %g degrees: %s",
                    flow.superficial_upper, flow.superficial_lower, degrees,
                    cause_at_flow_rates(&posed->base_flow));
}

static json_t *describe(const tfm_duct *duct, const tfm_equilibria *found, tfm_findings *findings) {
  json_t *list = json_array();
  for (size_t i = 0; i < found->count; i++) {
    const tfm_flow flow = found->flows[i];
    const tfm_linear linear = tfm_linearise(duct, flow);
    json_t *entry = TFM_RECORD({"holdup", flow.holdup}, {"u_upper", tfm_u_upper(flow)},
                               {"u_lower", tfm_u_lower(flow)},
                               {"pressure_gradient", linear.pressure_gradient[TFM_VALUE]},
                               {"level", tfm_level_at(&duct->context.section, flow.holdup)},
                               {"superficial_upper", flow.superficial_upper},
                               {"superficial_lower", flow.superficial_lower});
    tfm_put(findings, entry, "well_posed", json_boolean(tfm_inviscid_excess(&linear, 0) <= 0));
    tfm_put(findings, entry, "long_waves_grow", json_boolean(tfm_viscous_excess(&linear, 0) > 0));
    tfm_put(findings, entry, "regime", tfm_json_regime(duct, found, i));
    tfm_append(findings, list, entry);
  }
  return list;
}

/* Over the hold-up: at the two velocities where the case fixes them, else at the flow rates. */
static json_t *balance_curve(const problem *posed, const tfm_equilibria *found,
                             tfm_findings *findings) {
  enum { INTERVALS = 240 };
  const bool velocities_fixed =
      posed->fixed == TWO_CONSTANTS && !posed->setup->initial.holdup.given;
  const tfm_flow first = found->flows[0];
  double from = -4, to = 4;
  for (const tfm_flow *flow = found->flows; flow < found->flows + found->count; flow++)
    if (!tfm_is_one_fluid(*flow))
      from = fmin(from, tfm_logit(flow->holdup) - 1), to = fmax(to, tfm_logit(flow->holdup) + 1);
  json_t *curve = json_array();
  for (int i = 0; i <= INTERVALS; i++) {
    tfm_flow flow = first;
    flow.holdup = tfm_holdup_of_logit(from + (to - from) * i / INTERVALS);
    if (velocities_fixed) {
      flow.superficial_upper = (1 - flow.holdup) * tfm_u_upper(first);
      flow.superficial_lower = flow.holdup * tfm_u_lower(first);
    }
    const double imbalance = tfm_linearise(&posed->base_flow.duct, flow).flux_rate[TFM_VALUE];
    tfm_append(findings, curve, TFM_RECORD({"holdup", flow.holdup}, {"imbalance", imbalance}));
  }
  return curve;
}

/* One row for each equilibrium, or one that gives only the place. */
static void add_rows(json_t *place, const json_t *equilibria, tfm_findings *findings) {
  const size_t count = json_array_size(equilibria);
  for (size_t i = 0; i == 0 || i < count; i++) {
    json_t *row = json_copy(place);
    if (i < count && json_object_update(row, json_array_get(equilibria, i)) != 0)
      findings->out_of_memory = true;
    tfm_append(findings, findings->rows, row);
  }
}

/* With its section and coefficients where the duct's vary. */
static json_t *place_of(const tfm_stretch *stretch, bool varies, tfm_findings *findings) {
  const tfm_duct *duct = &stretch->duct;
  json_t *place = TFM_RECORD({"from", stretch->from}, {"to", stretch->to},
                             {"inclination", tfm_degrees_of_slope(duct->slope)});
  if (!varies) return place;
  tfm_put(findings, place, "area", json_real(duct->context.section.area));
  tfm_put(findings, place, "height", json_real(duct->context.section.height));
  for (size_t i = 0; i < stretch->setup->profile_count; i++) {
    const char *name = stretch->setup->profiles[i].name, *dot = strrchr(name, '.');
    const ptrdiff_t row = tfm_row_named(duct->model.parameters, name);
    if (row < 0) continue;
    tfm_put(findings, place, dot ? dot + 1 : name, json_real(duct->context.parameters[row]));
    tfm_put(findings, json_object_get(findings->summary, "coefficient_units"), dot ? dot + 1 : name,
            json_string(duct->model.parameters.rows[row].unit));
  }
  return place;
}

/* A source at the very inlet leaves one stretch, whose flows are not the inlet's. */
static bool needs_segments(const problem *posed) {
  tfm_stretch first = tfm_stretches_of(posed->setup, &posed->base_flow);
  tfm_next_stretch(&first);
  return first.to < first.grid.length ||
         first.flow.superficial_upper != posed->base_flow.flow.superficial_upper ||
         first.flow.superficial_lower != posed->base_flow.flow.superficial_lower;
}

/* Returns how many segments have an equilibrium. */
static size_t list_segments(const problem *posed, tfm_findings *findings) {
  const bool varies = tfm_duct_varies(posed->setup, &posed->base_flow.duct.model);
  tfm_stretch stretch = tfm_stretches_of(posed->setup, &posed->base_flow);
  json_t *segments = json_array();
  size_t count = 0, solved = 0;
  tfm_note(findings, "coefficient_units", json_object());
  for (; tfm_next_stretch(&stretch); count++) {
    const tfm_equilibria found = solve(posed, &stretch.duct, stretch.flow);
    solved += found.count > 0;
    json_t *segment = place_of(&stretch, varies, findings);
    json_t *equilibria = describe(&stretch.duct, &found, findings);
    add_rows(segment, equilibria, findings);
    tfm_put(findings, segment, "equilibria", equilibria);
    tfm_append(findings, segments, segment);
  }
  tfm_note(findings, "segments", segments);
  if (solved < count)
    tfm_add_warning(findings, "%zu of the route's %zu segments have no stratified equilibrium",
                    count - solved, count);
  if (stretch.merged)
    tfm_add_warning(findings, "the section or the wall changes too often for a segment each "
                              "time; such a segment has the values of its first cell");
  return solved;
}

/* Of the equilibrium that a steady start takes. Without any, the flow is not stratified. */
static bool is_well_posed(const tfm_case *setup, const json_t *place) {
  const json_t *equilibria = json_object_get(place, "equilibria");
  const size_t count = json_array_size(equilibria), wanted = setup->initial.equilibrium;
  const size_t index = wanted > count ? count - 1 : wanted > 0 ? wanted - 1 : 0;
  return json_is_true(json_object_get(json_array_get(equilibria, index), "well_posed"));
}

/* By the line's own flow where that is known, and else by each segment's. */
static bool is_all_well_posed(const tfm_case *setup, const json_t *summary) {
  const json_t *verdict = json_object_get(json_object_get(summary, "line"), "well_posed");
  const json_t *segments = json_object_get(summary, "segments");
  if (verdict) return json_is_true(verdict);
  for (size_t i = 0; i < json_array_size(segments); i++)
    if (!is_well_posed(setup, json_array_get(segments, i))) return false;
  return segments || is_well_posed(setup, summary);
}

static tfm_status pose(const tfm_case *setup, const tfm_kernels *kernels, problem *posed,
                       tfm_error *error) {
  *posed = (problem){.setup = setup, .drive = tfm_drive_of(setup, kernels->model)};
  TFM_TRY(tfm_unsolved_base_flow_of(setup, kernels, &posed->base_flow, error));
  TFM_TRY(tfm_require_resistance(kernels->model, NULL, "an equilibrium", "", error));
  posed->fixed = constraint_of(posed);
  return TFM_OK;
}

tfm_status tfm_find_lowest_equilibrium(const tfm_case *setup, const tfm_kernels *kernels,
                                       tfm_lowest_equilibrium *lowest, tfm_error *error) {
  problem posed;
  TFM_TRY(pose(setup, kernels, &posed, error));
  if (tfm_route_bends(&setup->route))
    return TFM_REFUSE(error, "profile",
                      "a row is one uniform flow, and the profile has several slopes; give a "
                      "length and an inclination, or sweep the whole line");
  const tfm_duct *duct = &posed.base_flow.duct;
  const tfm_equilibria found = solve(&posed, duct, posed.base_flow.flow);
  if (found.count == 0) return explain_absence(&posed, &found, error);
  const tfm_linear linear = tfm_linearise(duct, found.flows[0]);
  *lowest = (tfm_lowest_equilibrium){found.flows[0].holdup, linear.pressure_gradient[TFM_VALUE],
                                     tfm_regime_of(duct, &found, 0),
                                     tfm_inviscid_excess(&linear, 0) <= 0, found.count};
  return TFM_OK;
}

/* A single duct still has its segments' figures where the whole line has no steady flow. */
static tfm_status analyse_line(const tfm_case *setup, const tfm_kernels *kernels,
                               const tfm_perturbations *perturbations, tfm_findings *findings,
                               tfm_error *error) {
  const tfm_status status = tfm_solve_line(
      setup, kernels, (tfm_line_request){TFM_QUICK_VERDICT, perturbations}, findings, error);
  if (status != TFM_BAD_INPUT || !kernels->model || perturbations->count > 0) return status;
  tfm_note(findings, "line", json_null());
  tfm_add_warning(findings, "the whole line is not solved: %s", error->message);
  return TFM_OK;
}

/* The table has a row for each duct. */
static tfm_status analyse_network(const tfm_case *setup, const tfm_kernels *kernels,
                                  const tfm_perturbations *perturbations, tfm_findings *findings,
                                  tfm_error *error) {
  TFM_TRY(analyse_line(setup, kernels, perturbations, findings, error));
  const char *name = NULL;
  json_t *duct = NULL;
  json_object_foreach(json_object_get(findings->summary, "ducts"), name, duct) {
    json_t *row = json_pack("{ss}", "duct", name);
    findings->out_of_memory |= json_object_update(row, duct) != 0;
    tfm_append(findings, findings->rows, row);
  }
  tfm_note(findings, "well_posed", json_boolean(is_all_well_posed(setup, findings->summary)));
  return TFM_OK;
}

static tfm_status analyse_flow(const tfm_case *setup, const tfm_kernels *kernels,
                               const tfm_perturbations *perturbations, tfm_findings *findings,
                               tfm_error *error) {
  problem posed;
  TFM_TRY(pose(setup, kernels, &posed, error));
  const tfm_duct *duct = &posed.base_flow.duct;
  const tfm_equilibria found = solve(&posed, duct, posed.base_flow.flow);
  tfm_warn_of_hardware(setup, &duct->model, true, findings);

  json_t *equilibria = describe(duct, &found, findings);
  const bool in_segments = needs_segments(&posed);
  if (!in_segments && json_array_extend(findings->rows, equilibria) != 0)
    findings->out_of_memory = true;
  tfm_note(findings, "given", given_values(&posed, findings));
  tfm_note(findings, "inclination", json_real(tfm_degrees_of_slope(duct->slope)));
  const double *reference = tfm_case_parameter(setup, "reference_pressure");
  if (reference) tfm_note(findings, "reference_pressure", json_real(*reference));
  tfm_note(findings, "equilibria", equilibria);
  const size_t solved_segments = in_segments ? list_segments(&posed, findings) : 0;
  if (found.count == 0) {
    const tfm_status refusal = explain_absence(&posed, &found, error);
    if (solved_segments == 0) return refusal;
    if (!kernels->model->offer) tfm_add_warning(findings, "%s", error->message);
  } else if (found.jumps) {
    tfm_add_warning(findings,
                    "the net force also jumps across zero at a hold-up of %.6g, where a closure "
                    "or the wall's length has a step; that is not listed",
                    found.jump.holdup);
  }
  tfm_note(findings, "balance",
           found.count > 0 ? balance_curve(&posed, &found, findings) : json_array());
  if (perturbations->count > 0 ||
      (tfm_has_end(&duct->model, TFM_FEEDS) && tfm_has_end(&duct->model, TFM_DRAINS)))
    TFM_TRY(analyse_line(setup, kernels, perturbations, findings, error));
  tfm_note(findings, "well_posed", json_boolean(is_all_well_posed(setup, findings->summary)));
  return TFM_OK;
}

tfm_status tfm_analyse_steady(const tfm_case *setup, const tfm_kernels *kernels,
                              const tfm_perturbations *perturbations, tfm_findings *findings,
                              tfm_error *error) {
  if (!kernels->model) return analyse_network(setup, kernels, perturbations, findings, error);
  if (!kernels->model->offer || !tfm_has_end(kernels->model, TFM_DRAINS))
    return analyse_flow(setup, kernels, perturbations, findings, error);
  tfm_case flowing = *setup;
  TFM_TRY(tfm_analyse_well(setup, kernels, findings, &flowing.well_fraction, error));
  if (flowing.well_fraction > 0)
    return analyse_flow(&flowing, kernels, perturbations, findings, error);
  if (perturbations->count > 0) tfm_add_warning(findings, "a dead well has no sensitivities");
  return TFM_OK;
}
