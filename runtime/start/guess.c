#include "runtime/start/guess.h"

#include "runtime/core/error.h"

#include <stdio.h>
#include <string.h>

enum { MOST_ROUNDS = 20 };

/* Below the zones of a well stands liquid, if they give any. */
static tfm_equilibria still_bottom(tfm_system *system) {
  const tfm_supply supply =
      tfm_supply_between(&system->model, &system->context, -INFINITY, INFINITY);
  return (tfm_equilibria){.count = 1, .flows = {{.holdup = supply.fittings[1] > 0}}};
}

static tfm_status find_equilibria(const tfm_start *start, tfm_equilibria *all, tfm_error *error) {
  tfm_system *system = start->system;
  const double degrees = tfm_degrees_of_slope(start->duct.slope);
  TFM_TRY(tfm_require_resistance(&system->model, "initial", "initial = steady{}",
                                 ", or give the initial fields", error));
  if (tfm_has_end(&system->model, TFM_WRAPS)) {
    *all = tfm_equilibria_with(&start->duct, &system->setup->initial);
    if (all->count > 0) return TFM_OK;
    return TFM_REFUSE(error, "initial",
                      "initial: no stratified equilibrium has the two values given in steady{} at "
                      "an inclination of %.4g degrees: drag and gravity cannot balance",
                      degrees);
  }
  if (!tfm_direction_of(system))
    return TFM_REFUSE(error, "initial", "initial = steady{} needs an inlet or periodic ends");
  const tfm_flow fed = tfm_inlet_flow(system);
  const double upper = fed.superficial_upper, lower = fed.superficial_lower;
  *all = tfm_steady_flows_at(&start->duct, upper, lower);
  if (system->model.offer && upper == 0 && lower == 0)
    *all = still_bottom(system);
  else if (system->whole && (all->count == 0 || (upper == 0 && lower == 0)))
    *all = (tfm_equilibria){.count = 1, .flows = {{start->still_holdup, upper, lower}}};
  if (all->count > 0) return TFM_OK;
  return TFM_REFUSE(
      error, "initial",
      "initial: superficial velocities of %g m/s (upper) and %g m/s (lower) have no "
      "stratified equilibrium at the inlet's inclination of %.4g degrees: drag "
      "and gravity balance at no hold-up. Change the flows, or give an initial holdup",
      upper, lower, degrees);
}

/* Takes flows that count at the reference section and densities to those in this duct. */
static tfm_flow local_flow(const tfm_case *setup, const tfm_duct *duct, tfm_flow flow) {
  const double scale = setup->section.area / duct->context.section.area;
  const tfm_linear linear = tfm_linearise(duct, flow);
  flow.superficial_upper *= scale * (setup->upper.density / linear.density_upper);
  flow.superficial_lower *= scale * (setup->lower.density / linear.density_lower);
  return flow;
}

/* In a dead end of a network, the liquid lies below the junction and the gas above it. */
static double still_holdup(const tfm_start *start, ptrdiff_t cell) {
  const tfm_system *system = start->system;
  const double holdup = start->equilibrium.holdup;
  if (system->model.offer || holdup == 0 || holdup == 1) return holdup;
  const double above =
      tfm_cell_elevation(&system->grid, cell) -
      tfm_face_elevation(&system->grid, system->context.joint->anchor > 0 ? system->grid.cells : 0);
  return fmax(0, fmin(holdup - above / system->setup->section.height, 1));
}

/* The hold-up of one cell, given the `last` one's. With `near`, the two cells are alike. Where
 * there is no equilibrium the last hold-up stays, since momentum can carry a flow through a short
 * stretch. A fluid that fills the inlet fills the duct, up to where the other one joins it. */
static double holdup_of(const tfm_start *start, const tfm_duct *duct, tfm_flow last, size_t branch,
                        bool near) {
  const double upper = last.superficial_upper, lower = last.superficial_lower;
  if ((tfm_is_one_fluid(start->equilibrium) || duct->model.changes_phase) &&
      (upper == 0) != (lower == 0))
    return upper == 0 ? 1 : start->runs_full ? last.holdup : 0;
  const double followed = near && !tfm_is_one_fluid(last) ? tfm_follow_equilibrium(duct, last) : 0;
  if (followed > 0) return followed;
  const tfm_equilibria all = tfm_equilibria_at(duct, upper, lower);
  return all.count == 0 ? last.holdup
                        : all.flows[branch < all.count ? branch : all.count - 1].holdup;
}

static bool follows_fittings(const tfm_system *system) {
  return system->model.dissipative && tfm_direction_of(system);
}

/* Has the model add its fittings' flows to the inlet's, in `upper_flow` and `lower_flow`. */
static void find_flows(tfm_system *system, double *state) {
  tfm_primitives *first = &system->context.primitives;
  const double *reference = tfm_case_parameter(system->setup, "reference_pressure");
  for (ptrdiff_t cell = 0; cell < system->grid.cells; cell++)
    first->holdup[cell] = 0.5, first->pressure[cell] = reference ? *reference : 0;
  tfm_call(system, system->model.start, state);
}

/* Sets `flow` to what leaves a cell, and says whether that has changed it. Round-off is no flow. */
static bool flow_changes(const tfm_system *system, ptrdiff_t cell, tfm_flow *flow) {
  const tfm_primitives *first = &system->context.primitives;
  const ptrdiff_t face = cell + (tfm_direction_of(system) > 0);
  const double upper = first->upper_flow[face], lower = first->lower_flow[face];
  const double round_off = 1e-12 * (fabs(upper) + fabs(lower));
  if (fabs(upper - flow->superficial_upper) + fabs(lower - flow->superficial_lower) <= round_off)
    return false;
  flow->superficial_upper = fabs(upper) > round_off ? upper : 0;
  flow->superficial_lower = fabs(lower) > round_off ? lower : 0;
  return true;
}

/* The model keeps the guess of the temperature in a coefficient. A uniform flow takes it from the
 * parameter of the same name. */
static void take_temperature(const tfm_system *system, tfm_duct *duct, ptrdiff_t cell) {
  static const char name[] = "initial.temperature";
  const ptrdiff_t row = tfm_row_named(system->model.coefficients, name),
                  parameter = tfm_row_named(system->model.parameters, name);
  if (row >= 0 && parameter >= 0)
    duct->context.parameters[parameter] = system->context.coefficients[row][cell];
}

/* Gives each cell the model's own equilibrium for its slope, section and flows, one cell after the
 * other. Where the pressure is part of the state, this goes against the flow from the outlet, where
 * that is known, and sums the equilibria's pressure gradients. Gives the flow in the last cell. */
static tfm_flow march(tfm_start *start, size_t branch) {
  tfm_system *system = start->system;
  const tfm_case *setup = system->setup;
  tfm_primitives *first = &system->context.primitives;
  const bool has_pressure = system->model.hydrostatic;
  const int direction = tfm_direction_of(system), way = system->whole
                                                            ? -(int)system->context.joint->anchor
                                                        : has_pressure ? -direction
                                                                       : direction;
  const double reference = has_pressure ? *tfm_case_parameter(setup, "reference_pressure") : 0;
  tfm_duct duct = start->duct;
  tfm_flow flow = start->equilibrium, local = flow;
  double gradient = 0;
  if (system->whole) duct.pressure = start->end_pressures[way < 0] - reference;
  for (ptrdiff_t count = 0; count < system->grid.cells; count++) {
    const ptrdiff_t cell = way < 0 ? system->grid.cells - 1 - count : count;
    const double slope = tfm_cell_slope(&system->grid, cell),
                 half = way * tfm_cell_length(&system->grid, cell) / 2;
    /* Phase change alters the flows in every cell, but only a little. */
    const bool joined = follows_fittings(system) && flow_changes(system, cell, &flow) &&
                        !system->model.changes_phase;
    const bool alike = !joined && fabs(slope - duct.slope) <= 1e-12 &&
                       (count > 0 ? tfm_cells_are_alike(&duct.model, setup, cell, cell - way)
                                  : setup->profile_count == 0 && !has_pressure);
    const double on_face = duct.pressure + start->drops[cell + (way < 0)],
                 least = flow.superficial_upper == 0 ? -INFINITY : -0.99 * reference;
    if (direction && (!alike || has_pressure)) {
      tfm_move_duct(&duct, setup, cell);
      take_temperature(system, &duct, cell);
      duct.slope = slope;
      duct.pressure = fmax(on_face + half * gradient, least);
      local = local_flow(setup, &duct, flow);
      const bool is_still = (duct.model.offer || system->whole) && flow.superficial_upper == 0 &&
                            flow.superficial_lower == 0;
      local.holdup = flow.holdup =
          is_still ? still_holdup(start, cell) : holdup_of(start, &duct, local, branch, alike);
    }
    first->holdup[cell] = flow.holdup;
    if (!has_pressure) continue;
    gradient = tfm_linearise(&duct, local).pressure_gradient[TFM_VALUE];
    first->pressure[cell] = reference + fmax(on_face + half * gradient, least);
    duct.pressure = fmax(on_face + 2 * half * gradient, least);
  }
  start->end_pressures[way > 0] =
      reference + duct.pressure + start->drops[way > 0 ? system->grid.cells : 0];
  return local;
}

/* Asks the model for the pressure that each face's fittings lose. A loss falls as the pressure
 * before it rises, so taking it whole would swing to and fro: each round takes the geometric mean
 * of the old and the new. A gain is taken whole. Says whether any drop has changed. */
static bool update_drops(const tfm_start *start, double *state) {
  tfm_system *system = start->system;
  if (!system->model.hydrostatic || !follows_fittings(system)) return false;
  tfm_set_end_pressures(start, state);
  tfm_set_first_state(system, state);
  tfm_call(system, system->model.hydrostatic, state);
  bool changed = false;
  for (ptrdiff_t face = 0; face <= system->grid.cells; face++) {
    const double last = start->drops[face], loss = system->context.losses[face];
    changed |= fabs(loss - last) > 1e-3 * fabs(loss);
    start->drops[face] = last > 0 && loss >= 0 ? sqrt(last * loss) : loss;
  }
  return changed;
}

/* Says whether the temperature has changed. */
static bool update_temperature(tfm_system *system, double *state) {
  if (!system->model.guess_temperature) return false;
  tfm_call(system, system->model.start, state);
  return tfm_call(system, system->model.guess_temperature, state)->residual > 0.01;
}

/* The flows of a fluid that changes phase follow the pressure of the round before. */
static bool moves_phases(const tfm_system *system, double *inlet_pressure) {
  const double last = *inlet_pressure;
  const ptrdiff_t cell = tfm_direction_of(system) < 0 ? system->grid.cells - 1 : 0;
  *inlet_pressure = system->context.primitives.pressure[cell];
  return system->model.changes_phase && fabs(*inlet_pressure - last) > 1e-4 * last;
}

tfm_status tfm_guess_steady_flow(tfm_start *start, double *state, tfm_error *error) {
  const tfm_case *setup = start->system->setup;
  const size_t branch = setup->initial.equilibrium > 0 ? setup->initial.equilibrium - 1 : 0;
  tfm_primitives *first = &start->system->context.primitives;
  first->superficial = true;
  tfm_equilibria all;
  TFM_TRY(find_equilibria(start, &all, error));
  if (branch >= all.count)
    return TFM_REFUSE(error, "initial.equilibrium",
                      "initial.equilibrium is %zu, but this flow has only %zu; `twofluid steady` "
                      "lists them",
                      setup->initial.equilibrium, all.count);
  tfm_flow flow = start->equilibrium = all.flows[start->runs_full ? all.count - 1 : branch];
  if (tfm_is_one_fluid(flow) && !start->system->model.dissipative)
    return TFM_REFUSE(error, "initial",
                      "initial: only the %s fluid flows, so it fills the duct. Set "
                      "scheme.advection = \"limited\" for flows with dry or full stretches",
                      flow.holdup == 0 ? "upper" : "lower");
  for (ptrdiff_t face = 0; face <= start->system->grid.cells; face++) {
    first->upper[face] = flow.superficial_upper;
    first->lower[face] = flow.superficial_lower;
  }
  tfm_set_end_pressures(start, state);
  if (follows_fittings(start->system)) find_flows(start->system, state);
  tfm_flow last = march(start, branch);
  double inlet_pressure = 0;
  for (int round = 0, changed = 1; round < MOST_ROUNDS && changed; round++) {
    changed = update_temperature(start->system, state);
    changed |= update_drops(start, state);
    changed |= moves_phases(start->system, &inlet_pressure);
    if (start->system->model.hydrostatic) last = march(start, branch);
  }
  if (start->system->model.hydrostatic) flow = last;
  if (tfm_is_one_fluid(start->equilibrium)) flow = start->equilibrium;
  if (tfm_is_one_fluid(flow)) {
    snprintf(start->note, sizeof start->note, "the %s fluid alone at the inlet",
             flow.holdup == 0 ? "upper" : "lower");
    return TFM_OK;
  }
  snprintf(start->note, sizeof start->note,
           "equilibrium %zu of %zu by rising hold-up%s: holdup %.6g, u_upper %.6g m/s, u_lower "
           "%.6g m/s",
           branch + 1, all.count, tfm_feed_direction(&start->system->model) ? ", at the inlet" : "",
           flow.holdup, tfm_u_upper(flow), tfm_u_lower(flow));
  return TFM_OK;
}

void tfm_forget_guess(tfm_start *start) {
  tfm_system *system = start->system;
  const ptrdiff_t row = tfm_row_named(system->model.coefficients, "initial.temperature");
  const tfm_profile *given = tfm_case_profile(system->setup, "initial.temperature");
  for (ptrdiff_t cell = 0; row >= 0 && cell < system->grid.cells; cell++)
    system->context.coefficients[row][cell] = tfm_profile_value(given, cell);
  memset(start->drops, 0, (system->setup->cells + 1) * sizeof *start->drops);
}
