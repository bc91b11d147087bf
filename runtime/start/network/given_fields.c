/* A network that starts from its ducts' given fields. A junction holds the mixture of the cells
 * beside it. The pressure spreads from the ducts that have a level to the others, as that of fluids
 * at rest. */
#include "runtime/core/error.h"
#include "runtime/start/network/starts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ROUNDS = 30 };

/* A duct's joint has this anchor for the datum in its highest cell. */
enum { HIGHEST_CELL = 2 };

typedef struct spread {
  const tfm_starts *starts;
  bool *is_reached, *is_known; /* of each duct, and of each junction's pressure */
  size_t *queue, queued;
} spread;

static bool has_own_level(const tfm_system *duct) {
  return duct->setup->initial_pressure.given;
}

static bool is_outlet(const tfm_system *duct, int side) {
  return duct->model.end_traits[side] == TFM_DRAINS;
}

static double anchor_of(const spread *work, size_t duct) {
  const tfm_system *own = work->starts->system->subsystems + duct;
  bool is_held[2];
  for (int side = 0; side < 2; side++) {
    const ptrdiff_t junction = work->starts->network->links[duct].junctions[side];
    is_held[side] =
        is_outlet(own, side) || (!has_own_level(own) && junction >= 0 && work->is_known[junction]);
  }
  if (is_held[0] && is_held[1]) return has_own_level(own);
  return is_held[0] ? -1 : is_held[1] ? 1 : HIGHEST_CELL;
}

/* Says whether the pressures that the duct gives its other junctions have stopped changing. */
static bool follow_duct(const spread *work, size_t duct) {
  const tfm_starts *starts = work->starts;
  tfm_start *start = starts->ducts + duct;
  const tfm_link *link = starts->network->links + duct;
  bool is_settled = true;
  for (int side = 0; side < 2; side++) {
    if (link->junctions[side] < 0 || work->is_known[link->junctions[side]]) continue;
    is_settled &= fabs(link->joint.pressures[side] / start->end_pressures[side] - 1) < 1e-14;
    starts->pressures[link->junctions[side]] = start->end_pressures[side] =
        link->joint.pressures[side];
  }
  tfm_set_end_pressures(start, tfm_state_of(starts, duct));
  return is_settled;
}

static void settle_duct(const spread *work, size_t duct) {
  const tfm_starts *starts = work->starts;
  tfm_start *start = starts->ducts + duct;
  tfm_system *own = start->system;
  double *state = tfm_state_of(starts, duct);
  own->context.joint->anchor = anchor_of(work, duct);
  for (int side = 0; side < 2; side++) {
    const ptrdiff_t junction = starts->network->links[duct].junctions[side];
    start->end_pressures[side] =
        junction >= 0 && work->is_known[junction]
            ? starts->pressures[junction]
            : own->context.primitives.pressure[side ? own->grid.cells - 1 : 0];
  }
  /* The search for the pressure at rest must begin near it, and the reference may be far off. */
  const double anchor = own->context.joint->anchor;
  const ptrdiff_t beside = starts->network->links[duct].junctions[anchor > 0];
  for (ptrdiff_t cell = 0; own->setup->hydrostatic && !has_own_level(own) && fabs(anchor) <= 1 &&
                           beside >= 0 && cell < own->grid.cells;
       cell++)
    own->context.primitives.pressure[cell] = start->end_pressures[anchor > 0];
  tfm_set_end_pressures(start, state);
  if (!own->setup->hydrostatic) tfm_set_first_state(own, state);
  for (int round = 0, is_settled = 0; round < MOST_ROUNDS && !is_settled; round++) {
    if (own->setup->hydrostatic)
      tfm_make_hydrostatic(own, state);
    else
      tfm_call(own, own->model.hydrostatic, state);
    is_settled = follow_duct(work, duct);
  }
  if (own->setup->hydrostatic) tfm_set_first_state(own, state);
}

static void reach(spread *work, size_t duct) {
  if (!work->is_reached[duct]) work->queue[work->queued++] = duct;
  work->is_reached[duct] = true;
}

/* From all ducts in the queue at once, so a junction takes the level that is fewest ducts away. */
static void spread_from(spread *work, size_t next) {
  const tfm_network *network = work->starts->network;
  for (; next < work->queued; next++) {
    settle_duct(work, work->queue[next]);
    for (int side = 0; side < 2; side++) {
      const ptrdiff_t junction = network->links[work->queue[next]].junctions[side];
      if (junction < 0) continue;
      work->is_known[junction] = true;
      TFM_FOR_ENDS(end, network, junction)
        if (!has_own_level(work->starts->system->subsystems + end->duct)) reach(work, end->duct);
    }
  }
}

/* The outlets' levels and the case's come first, so that a duct with one of its own keeps that to
 * itself where it can. */
static int turn_of(const tfm_system *duct) {
  if (tfm_case_parameter(duct->setup, "initial.shares_level")) return 0;
  return has_own_level(duct) ? 1 : is_outlet(duct, 0) || is_outlet(duct, 1) ? 0 : 2;
}

static void spread_pressure(spread *work) {
  const tfm_starts *starts = work->starts;
  const tfm_case *junctions = starts->system->setup->junctions;
  for (size_t i = 0; junctions && junctions->initial_pressure.given && i < junctions->cells; i++)
    work->is_known[i] = true, starts->pressures[i] = junctions->initial_pressure.values[i];
  for (int turn = 0; turn < 3; turn++) {
    const size_t first = work->queued;
    TFM_FOR_DUCTS(own, starts->system)
      if (turn_of(own) == turn) reach(work, (size_t)(own - starts->system->subsystems));
    spread_from(work, first);
  }
}

/* Each coefficient NAME for which earlier results have given the profile earlier.NAME. */
static void restore_junctions(tfm_system *junctions) {
  const tfm_case *setup = junctions->setup;
  for (size_t i = 0; setup->initial.holdup.given && i < setup->cells; i++)
    junctions->context.primitives.holdup[i] = fmax(0, fmin(setup->initial.holdup.values[i], 1));
  for (size_t row = 0; row < junctions->model.coefficients.count; row++) {
    char name[128];
    snprintf(name, sizeof name, "earlier.%s", junctions->model.coefficients.rows[row].name);
    const tfm_profile *earlier = tfm_case_profile(setup, name);
    if (earlier)
      memcpy(junctions->context.coefficients[row], earlier->values, setup->cells * sizeof(double));
  }
}

static void fill_junctions(const tfm_starts *starts) {
  const tfm_network *network = starts->network;
  TFM_FOR_DUCTS(own, starts->system)
    tfm_call(own, own->model.deliver, starts->state + own->begin);
  for (size_t junction = 0; junction < network->junction_count; junction++) {
    double amounts[TFM_MOST_AMOUNTS] = {0};
    TFM_FOR_ENDS(end, network, junction)
      for (size_t amount = 0; amount < network->amounts; amount++)
        amounts[amount] += network->links[end->duct].joint.at_ends[end->side][amount];
    tfm_set_mixture(starts, junction, amounts);
  }
  tfm_mix_junctions(starts);
  if (network->junctions) restore_junctions(network->junctions);
}

tfm_status tfm_take_network_fields(const tfm_starts *starts, tfm_error *error) {
  const tfm_network *network = starts->network;
  TFM_FOR_DUCTS(own, starts->system)
    TFM_TRY(tfm_in_duct(own, tfm_take_given_fields(own, starts->state + own->begin, error), error));
  spread work = {starts, calloc(network->duct_count + network->junction_count, sizeof(bool)),
                 .queue = calloc(network->duct_count, sizeof(size_t))};
  const bool has_memory = work.is_reached && work.queue;
  if (has_memory) {
    work.is_known = work.is_reached + network->duct_count;
    spread_pressure(&work);
    fill_junctions(starts);
  }
  free(work.is_reached);
  free(work.queue);
  return has_memory ? TFM_OK : TFM_NO_MEMORY(error);
}
