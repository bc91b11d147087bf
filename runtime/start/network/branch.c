#include "runtime/start/network/branch.h"

#include "runtime/core/error.h"
#include "runtime/start/guess.h"
#include "runtime/start/well.h"

/* A flow needs an absurd pressure if that is this many times the one that the network has there. */
static const double ABSURD = 20;

/* The guess of a duct is exact to about a thousandth, so its differences take steps this large. */
static const double FLOW_STEP = 0.05, PRESSURE_STEP = 0.02;

/* Of the typical flow. A smaller one is as good as none. */
static const double TRICKLE = 1e-3;

enum { MOST_CUTS = 24 };

static bool has_pressure(const tfm_system *duct, int side) {
  return duct->model.end_traits[side] & TFM_DRAINS;
}

static void deliver(const tfm_starts *starts, size_t duct, tfm_branch *branch) {
  tfm_system *own = starts->system->subsystems + duct;
  tfm_call(own, own->model.deliver, tfm_state_of(starts, duct));
  for (int side = 0; side < 2; side++)
    branch->end_flows[side] = tfm_mass_of(starts, own->context.joint->at_ends[side]);
}

void tfm_branch_open(const tfm_starts *starts, size_t duct, tfm_branch *branch) {
  tfm_start *start = starts->ducts + duct;
  tfm_system *own = start->system;
  tfm_context *in = &own->context;
  double *state = tfm_state_of(starts, duct);
  const double reference = *tfm_case_parameter(own->setup, "reference_pressure");
  in->joint->direction = 1;
  tfm_supply_between(&own->model, in, 0, 0);
  for (int side = 0; side < 2; side++)
    branch->outlet_pressures[side] = start->end_pressures[side] = in->joint->pressures[side];
  in->primitives.superficial = true;
  for (ptrdiff_t cell = 0; cell < own->grid.cells; cell++)
    in->primitives.holdup[cell] = 0.5, in->primitives.pressure[cell] = reference;
  tfm_set_end_pressures(start, state);
  tfm_set_first_state(own, state);
  /* The geometric mean of the two fluids' flows at 1 m/s. */
  const double typical =
      own->setup->section.area * sqrt(own->setup->upper.density * own->setup->lower.density);
  branch->flows[TFM_THROUGH_FLOW] =
      (tfm_free_flow){has_pressure(own, 0) && has_pressure(own, 1), typical, typical, .damping = 1};
  branch->flows[TFM_WELL_FLOW] = (tfm_free_flow){.typical = typical, .damping = 1};
  if (own->model.offer) {
    tfm_call(own, own->model.offer, state);
    branch->potential = in->well.potential;
    branch->flows[TFM_WELL_FLOW].exists = branch->potential > 0;
    branch->flows[TFM_WELL_FLOW].value =
        fmin(branch->potential / 2, 3 * own->setup->section.area * own->setup->lower.density);
    in->well.fraction =
        branch->potential > 0 ? branch->flows[TFM_WELL_FLOW].value / branch->potential : 0;
    tfm_set_first_state(own, state);
  }
  deliver(starts, duct, branch);
  const tfm_supply supply = tfm_supply_between(&own->model, in, -INFINITY, INFINITY);
  const double added = own->setup->section.area * (supply.fittings[0] * own->setup->upper.density +
                                                   supply.fittings[1] * own->setup->lower.density);
  if (branch->flows[TFM_THROUGH_FLOW].exists) branch->end_flows[0] = typical;
  if (has_pressure(own, 1))
    branch->end_flows[1] = branch->end_flows[0] + added;
  else
    branch->end_flows[0] = branch->end_flows[1] - added;
}

int tfm_upstream_side(const tfm_branch *branch) {
  return branch->end_flows[0] + branch->end_flows[1] < 0;
}

static double pressure_at(const tfm_starts *starts, size_t duct, const tfm_branch *branch,
                          int side) {
  const ptrdiff_t junction = starts->network->links[duct].junctions[side];
  return junction >= 0 ? starts->pressures[junction] : branch->outlet_pressures[side];
}

/* Tells the duct which way it flows and what comes in, and gives the side of its anchor. */
static int feed(const tfm_starts *starts, size_t duct, const tfm_branch *branch, int upstream) {
  tfm_start *start = starts->ducts + duct;
  const tfm_system *own = start->system;
  const tfm_link *link = starts->network->links + duct;
  tfm_joint *joint = own->context.joint;
  const int anchor = has_pressure(own, !upstream) ? !upstream : upstream;
  const bool is_walled = tfm_has_end(&own->model, TFM_REFLECTS);
  if (is_walled) upstream = !anchor;
  joint->direction = upstream ? -1 : 1, joint->anchor = anchor ? 1 : -1;
  const double flow = is_walled ? 0 : joint->direction * branch->end_flows[upstream];
  const ptrdiff_t junction = link->junctions[upstream];
  for (size_t amount = 0; amount < TFM_MOST_AMOUNTS; amount++)
    joint->entering[amount] =
        flow * (junction < 0                        ? joint->brought[upstream][amount]
                : amount < starts->network->amounts ? starts->mixtures[amount][junction]
                                                    : 0);
  const ptrdiff_t beside = link->junctions[anchor] >= 0 ? link->junctions[anchor] : junction;
  start->still_holdup =
      beside >= 0 ? starts->network->junctions->context.primitives.holdup[beside] : 0.5;
  return anchor;
}

/* Gives the side of the anchor, where the pressure is the network's times `factor`. */
static tfm_status guess(const tfm_starts *starts, size_t duct, tfm_branch *branch, int upstream,
                        double factor, int *anchor, tfm_error *error) {
  tfm_start *start = starts->ducts + duct;
  tfm_system *own = start->system;
  tfm_free_flow *through = branch->flows + TFM_THROUGH_FLOW, *well = branch->flows + TFM_WELL_FLOW;
  double *state = tfm_state_of(starts, duct);
  if (through->exists) {
    branch->end_flows[1] += through->value - branch->end_flows[0];
    branch->end_flows[0] = through->value;
  }
  if (well->exists)
    start->duct.context.well.fraction = own->context.well.fraction =
        well->value / branch->potential;
  *anchor = feed(starts, duct, branch, upstream);
  start->end_pressures[0] = start->end_pressures[1] =
      factor * pressure_at(starts, duct, branch, *anchor);
  TFM_TRY(tfm_in_duct(own, tfm_guess_steady_flow(start, state, error), error));
  tfm_set_end_pressures(start, state);
  tfm_set_first_state(own, state);
  deliver(starts, duct, branch);
  if (through->exists)
    through->spare = (*anchor ? 1 : -1) *
                     (pressure_at(starts, duct, branch, !*anchor) - start->end_pressures[!*anchor]);
  if (well->exists) well->spare = tfm_pressure_to_spare(tfm_well_point_of(own, state));
  return TFM_OK;
}

static int side_for(const tfm_branch *branch) {
  const tfm_free_flow *through = branch->flows + TFM_THROUGH_FLOW;
  if (!through->exists) return tfm_upstream_side(branch);
  return 2 * through->value + branch->end_flows[1] - branch->end_flows[0] < 0;
}

static bool is_absurd(const tfm_starts *starts, size_t duct, const tfm_branch *branch, int anchor) {
  const tfm_start *start = starts->ducts + duct;
  const tfm_case *setup = start->system->setup;
  const double column = setup->lower.density * setup->gravity * start->system->grid.length *
                        start->system->context.steepest_slope;
  const double has = fmax(start->end_pressures[anchor],
                          has_pressure(start->system, !anchor)
                              ? pressure_at(starts, duct, branch, !anchor)
                              : start->end_pressures[!anchor] + branch->flows[TFM_WELL_FLOW].spare);
  return !(start->end_pressures[!anchor] < ABSURD * has + column) ||
         !isfinite(branch->end_flows[0] + branch->end_flows[1]);
}

static tfm_status guess_within_reason(const tfm_starts *starts, size_t duct, tfm_branch *branch,
                                      int *anchor, tfm_error *error) {
  for (int cuts = 0;; cuts++) {
    const tfm_branch before = *branch;
    TFM_TRY(guess(starts, duct, branch, side_for(branch), 1, anchor, error));
    if (cuts == MOST_CUTS ||
        !(branch->flows[TFM_THROUGH_FLOW].exists || branch->flows[TFM_WELL_FLOW].exists) ||
        !is_absurd(starts, duct, branch, *anchor))
      return TFM_OK;
    *branch = before;
    tfm_forget_guess(starts->ducts + duct);
    for (int i = 0; i < TFM_FREE_FLOWS; i++)
      branch->flows[i].value /= 4;
  }
}

tfm_status tfm_branch_guess(const tfm_starts *starts, size_t duct, tfm_branch *branch,
                            tfm_error *error) {
  int anchor = 0;
  return guess_within_reason(starts, duct, branch, &anchor, error);
}

tfm_status tfm_branch_linearise(const tfm_starts *starts, size_t duct, tfm_branch *branch,
                                tfm_error *error) {
  int anchor = 0;
  TFM_TRY(guess_within_reason(starts, duct, branch, &anchor, error));
  if (!branch->flows[TFM_THROUGH_FLOW].exists && !branch->flows[TFM_WELL_FLOW].exists)
    return TFM_OK;
  tfm_joint *joint = starts->system->subsystems[duct].context.joint;
  const tfm_joint found = *joint;
  const int upstream = joint->direction < 0;
  const double pressure = pressure_at(starts, duct, branch, anchor);
  tfm_branch raised = *branch;
  if (starts->network->links[duct].junctions[anchor] >= 0)
    TFM_TRY(guess(starts, duct, &raised, upstream, 1 + PRESSURE_STEP, &anchor, error));
  for (int i = 0; i < TFM_FREE_FLOWS; i++) {
    tfm_free_flow *flow = branch->flows + i;
    if (!flow->exists) continue;
    const double sign = i == TFM_THROUGH_FLOW && !anchor ? 1 : -1;
    const double slope = sign * (raised.flows[i].spare - flow->spare) / (PRESSURE_STEP * pressure);
    flow->by_ends[anchor] = sign * fmax(0.05, fmin(slope, 5));
    flow->by_ends[!anchor] = i == TFM_THROUGH_FLOW ? -sign : 0;
    tfm_branch faster = *branch;
    const double size = fabs(flow->value) > 0 ? fabs(flow->value) : TRICKLE * flow->typical;
    const double step =
        (i == TFM_THROUGH_FLOW ? found.direction : copysign(1, flow->value)) * FLOW_STEP * size;
    faster.flows[i].value += step;
    TFM_TRY(guess(starts, duct, &faster, upstream, 1, &anchor, error));
    /* Where more flow needs less pressure, as in a riser, the flow still goes the way that it is
     * pushed. No step is to change it by much more than itself. */
    flow->resistance =
        fmax(fabs((faster.flows[i].spare - flow->spare) / step), 1e-9 * pressure / flow->typical);
  }
  *joint = found;
  return TFM_OK;
}
