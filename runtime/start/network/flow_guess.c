/* The guess of a network's steady flow. Each duct is a branch, whose own guess gives the pressure
 * that a flow needs. Newton's method then finds the branches' flows and the junctions' pressures,
 * as in the programs for water and gas grids. The mixtures follow the flows, one iteration behind.
 */
#include "runtime/core/error.h"
#include "runtime/core/sparse.h"
#include "runtime/start/network/branch.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ITERATIONS = 80 };

/* It ends when no flow and no pressure changes by more than this part of itself. */
static const double TOLERANCE = 1e-3;

/* Of its typical size. A flow may change by this, and by LARGEST_CHANGE of itself. */
static const double LEAST_CHANGE = 0.02, LARGEST_CHANGE = 0.5;

/* In Pa. No flow is guessed beyond these. */
static const double VACUUM = 10, BURST = 1e10;

typedef struct guess {
  const tfm_starts *starts;
  const tfm_network *network;
  tfm_branch *branches;
  bool *is_visited; /* of each duct, and then of each junction */
  double *changes;  /* of the junctions' pressures */
  tfm_sparse *matrix;
  bool is_last;
} guess;

static void add_amounts(const guess *work, double *sum, double factor, const double *amounts) {
  for (size_t amount = 0; amount < work->network->amounts; amount++)
    sum[amount] += factor * amounts[amount];
}

static double inward(int side) {
  return side ? -1 : 1;
}

/* Until the flows are known, every junction holds the mixture of all that is fed. */
static void mix_all_feeds(const guess *work) {
  const tfm_starts *starts = work->starts;
  double fed[TFM_MOST_AMOUNTS] = {0}, highest = 0;
  for (size_t duct = 0; duct < work->network->duct_count; duct++)
    for (int side = 0; side < 2; side++) {
      const tfm_joint *joint = &work->network->links[duct].joint;
      const unsigned traits = starts->system->subsystems[duct].model.end_traits[side];
      const double *amounts = traits & TFM_FEEDS ? joint->at_ends[side] : joint->brought[side];
      const double factor = traits & TFM_FEEDS ? inward(side) : traits & TFM_JOINS ? 1 : 1e-30;
      if (factor * tfm_mass_of(starts, amounts) > 0) add_amounts(work, fed, factor, amounts);
      highest = fmax(highest, work->branches[duct].outlet_pressures[side]);
    }
  for (size_t junction = 0; junction < work->network->junction_count; junction++) {
    const tfm_duct_end *end = work->network->ends + work->network->first_ends[junction];
    tfm_system *own = starts->system->subsystems + end->duct;
    if (!(tfm_mass_of(starts, fed) > 0)) {
      own->context.primitives.superficial = false;
      tfm_call(own, own->model.deliver, tfm_state_of(starts, end->duct));
      tfm_set_mixture(starts, junction, own->context.joint->at_ends[end->side]);
    }
    tfm_set_mixture(starts, junction, fed);
    starts->pressures[junction] = highest;
  }
}

static tfm_status visit_duct(guess *work, size_t duct, tfm_error *error);

static bool flows_in(const guess *work, const tfm_duct_end *end) {
  return inward(end->side) * work->branches[end->duct].end_flows[end->side] < 0;
}

/* Guesses the ducts that flow into a junction, and mixes what they bring. */
static tfm_status visit_junction(guess *work, size_t junction, tfm_error *error) {
  bool *is_visited = work->is_visited + work->network->duct_count + junction;
  if (*is_visited) return TFM_OK;
  *is_visited = true;
  double amounts[TFM_MOST_AMOUNTS] = {0};
  TFM_FOR_ENDS(end, work->network, junction) {
    const tfm_joint *joint = &work->network->links[end->duct].joint;
    if (flows_in(work, end)) TFM_TRY(visit_duct(work, end->duct, error));
    if (inward(end->side) * tfm_mass_of(work->starts, joint->at_ends[end->side]) < 0 &&
        flows_in(work, end))
      add_amounts(work, amounts, -inward(end->side), joint->at_ends[end->side]);
    if (tfm_mass_of(work->starts, joint->brought[end->side]) > 0)
      add_amounts(work, amounts, 1, joint->brought[end->side]);
  }
  tfm_set_mixture(work->starts, junction, amounts);
  return TFM_OK;
}

static tfm_status visit_duct(guess *work, size_t duct, tfm_error *error) {
  if (work->is_visited[duct]) return TFM_OK;
  work->is_visited[duct] = true;
  tfm_branch *branch = work->branches + duct;
  const ptrdiff_t upstream = work->network->links[duct].junctions[tfm_upstream_side(branch)];
  if (upstream >= 0) TFM_TRY(visit_junction(work, (size_t)upstream, error));
  return (work->is_last ? tfm_branch_guess : tfm_branch_linearise)(work->starts, duct, branch,
                                                                   error);
}

static tfm_status visit_all(guess *work, tfm_error *error) {
  const tfm_network *network = work->network;
  memset(work->is_visited, 0, (network->duct_count + network->junction_count) * sizeof(bool));
  for (size_t duct = 0; duct < network->duct_count; duct++)
    TFM_TRY(visit_duct(work, duct, error));
  for (size_t junction = 0; junction < network->junction_count; junction++)
    TFM_TRY(visit_junction(work, junction, error));
  tfm_mix_junctions(work->starts);
  return TFM_OK;
}

/* What a junction at this end gains of a kg/s more of a flow. */
static double gain_of(const guess *work, size_t duct, int kind, int side) {
  if (kind == TFM_THROUGH_FLOW) return -inward(side);
  return work->network->links[duct].joint.anchor == -inward(side);
}

static double conductance_of(const tfm_free_flow *flow) {
  return 1 / (flow->resistance * flow->damping);
}

static void add_branch(const guess *work, size_t duct, int side) {
  const tfm_link *link = work->network->links + duct;
  const tfm_branch *branch = work->branches + duct;
  const size_t row = (size_t)link->junctions[side];
  work->changes[row] +=
      tfm_mass_of(work->starts, link->joint.brought[side]) - inward(side) * branch->end_flows[side];
  for (int kind = 0; kind < TFM_FREE_FLOWS; kind++) {
    const tfm_free_flow *flow = branch->flows + kind;
    if (!flow->exists) continue;
    const double gain = gain_of(work, duct, kind, side) * conductance_of(flow);
    work->changes[row] += gain * flow->spare;
    for (int other = 0; other < 2; other++)
      if (link->junctions[other] >= 0)
        tfm_sparse_add(work->matrix, (tfm_position){row, (size_t)link->junctions[other]},
                       -gain * flow->by_ends[other]);
  }
}

/* The changes of pressure at which every junction's masses balance. */
static tfm_status solve(const guess *work) {
  const tfm_network *network = work->network;
  memset(work->changes, 0, network->junction_count * sizeof(double));
  tfm_sparse_reset(work->matrix, 1e-30);
  for (size_t junction = 0; junction < network->junction_count; junction++)
    TFM_FOR_ENDS(end, network, junction)
      add_branch(work, end->duct, end->side);
  TFM_TRY(tfm_sparse_factor(work->matrix));
  tfm_sparse_solve(work->matrix, work->changes);
  return TFM_OK;
}

/* Gives the change as a part of the flow. One that swings to and fro, as across the jump in a
 * duct's weight where its flow turns, is damped ever more. */
static double change_flow(const guess *work, size_t duct, int kind) {
  tfm_branch *branch = work->branches + duct;
  tfm_free_flow *flow = branch->flows + kind;
  double change = flow->spare;
  for (int side = 0; side < 2; side++) {
    const ptrdiff_t junction = work->network->links[duct].junctions[side];
    if (junction >= 0) change += flow->by_ends[side] * work->changes[junction];
  }
  change *= conductance_of(flow);
  const double size = fabs(flow->value) + LEAST_CHANGE * flow->typical;
  change = fmax(-size, fmin(change, size));
  if (kind == TFM_WELL_FLOW || change * flow->value < 0)
    change = copysign(
        fmin(fabs(change), LARGEST_CHANGE * fabs(flow->value) + LEAST_CHANGE * flow->typical),
        change);
  const bool swings = change * flow->last_change < 0 && fabs(change) > fabs(flow->last_change) / 3;
  flow->damping = swings ? 3 * flow->damping : fmax(1, 0.7 * flow->damping);
  flow->value += flow->last_change = change;
  for (int side = 0; side < 2; side++)
    branch->end_flows[side] += kind == TFM_THROUGH_FLOW ? change
                               : work->network->links[duct].junctions[side] < 0
                                   ? 0
                                   : -inward(side) * change * gain_of(work, duct, kind, side);
  return fabs(change) / size;
}

static double take_changes(const guess *work) {
  double largest = 0;
  for (size_t duct = 0; duct < work->network->duct_count; duct++)
    for (int kind = 0; kind < TFM_FREE_FLOWS; kind++)
      if (work->branches[duct].flows[kind].exists)
        largest = fmax(largest, change_flow(work, duct, kind));
  for (size_t junction = 0; junction < work->network->junction_count; junction++) {
    double *pressure = work->starts->pressures + junction;
    largest = fmax(largest, fabs(work->changes[junction]) / *pressure);
    *pressure = fmax(*pressure / 2, fmin(*pressure + work->changes[junction], 4 * *pressure));
  }
  return largest;
}

/* What leaves a junction has the velocities of the duct that it enters, so the junction has that
 * duct's hold-up. */
static void take_holdups_downstream(const guess *work) {
  for (size_t junction = 0; junction < work->network->junction_count; junction++) {
    double flow = 0, weighted = 0;
    TFM_FOR_ENDS(end, work->network, junction) {
      const tfm_system *own = work->starts->system->subsystems + end->duct;
      const double leaving =
          fmax(0, inward(end->side) * work->branches[end->duct].end_flows[end->side]);
      flow += leaving;
      weighted += leaving * own->context.primitives.holdup[end->side ? own->grid.cells - 1 : 0];
    }
    if (flow > 0) work->network->junctions->context.primitives.holdup[junction] = weighted / flow;
  }
}

/* Where no flow can meet the demand, each iteration has halved the pressure. */
static tfm_status refuse_vacuum(const guess *work, tfm_error *error) {
  size_t lowest = 0;
  for (size_t junction = 0; junction < work->network->junction_count; junction++)
    if (work->starts->pressures[junction] < work->starts->pressures[lowest]) lowest = junction;
  if (work->network->junction_count == 0 || work->starts->pressures[lowest] > VACUUM) return TFM_OK;
  return TFM_REFUSE(error, "initial",
                    "initial: this network has no steady flow. The pressure falls to zero at the "
                    "junction %s, so more is drawn than can arrive, or a liquid cannot stand so "
                    "high; lower the demand, or raise the supply's pressure",
                    tfm_node_of(work->starts->system, lowest)->name);
}

static tfm_status refuse_blockage(const guess *work, tfm_error *error) {
  for (size_t duct = 0; duct < work->network->duct_count; duct++) {
    const double *ends = work->starts->ducts[duct].end_pressures;
    if (fmax(ends[0], ends[1]) > BURST && fmin(ends[0], ends[1]) < fmax(ends[0], ends[1]) / 2)
      return TFM_REFUSE(
          error, "initial",
          "initial: this network has no steady flow. No pressure drives what is fed through the "
          "duct %s, so something there is shut, or opens only the other way",
          work->starts->system->subsystems[duct].name);
  }
  return TFM_OK;
}

static tfm_status iterate(guess *work, tfm_error *error) {
  for (size_t duct = 0; duct < work->network->duct_count; duct++)
    tfm_branch_open(work->starts, duct, work->branches + duct);
  mix_all_feeds(work);
  tfm_mix_junctions(work->starts);
  for (int iteration = 0, calm = 0; iteration < MOST_ITERATIONS && calm < 2; iteration++) {
    TFM_TRY(visit_all(work, error));
    const tfm_status status = solve(work);
    if (status == TFM_MACHINE_FAULT) return TFM_NO_MEMORY(error);
    if (status != TFM_OK) break;
    const double largest = take_changes(work);
    calm = largest < TOLERANCE ? calm + 1 : 0;
  }
  TFM_TRY(refuse_vacuum(work, error));
  work->is_last = true;
  TFM_TRY(visit_all(work, error));
  take_holdups_downstream(work);
  return refuse_blockage(work, error);
}

static tfm_sparse *create_matrix(const tfm_network *network) {
  tfm_position *positions = calloc(2 * network->duct_count, sizeof *positions);
  size_t count = 0;
  for (size_t duct = 0; positions && duct < network->duct_count; duct++) {
    const ptrdiff_t *junctions = network->links[duct].junctions;
    for (int side = 0; junctions[0] >= 0 && junctions[1] >= 0 && side < 2; side++)
      positions[count++] = (tfm_position){(size_t)junctions[side], (size_t)junctions[!side]};
  }
  tfm_sparse *matrix =
      positions ? tfm_sparse_create(network->junction_count, positions, count) : NULL;
  free(positions);
  return matrix;
}

tfm_status tfm_guess_network_flow(const tfm_starts *starts, tfm_error *error) {
  const tfm_network *network = starts->network;
  guess work = {.starts = starts,
                .network = network,
                .branches = calloc(network->duct_count, sizeof(tfm_branch)),
                .is_visited = calloc(network->duct_count + network->junction_count, sizeof(bool)),
                .changes = calloc(network->junction_count + 1, sizeof(double)),
                .matrix = create_matrix(network)};
  const tfm_status status = work.branches && work.is_visited && work.changes && work.matrix
                                ? iterate(&work, error)
                                : TFM_NO_MEMORY(error);
  free(work.branches);
  free(work.is_visited);
  free(work.changes);
  tfm_sparse_destroy(work.matrix);
  return status;
}
