/* The *shared* unknowns are the junctions', and the readings that wires take from duct to duct.
 * Each duct is solved for its response to each shared unknown that it reads. What its counters and
 * its sensors then gain gives a sparse system in the shared unknowns alone: the Schur complement.
 *
 * A junction changes by exactly what its ducts' counters do, so a solution keeps the masses. */
#include "runtime/stepping/implicit/coupling.h"

#include "runtime/core/error.h"
#include "runtime/core/network/network.h"
#include "runtime/core/network/threads.h"
#include "runtime/core/sparse.h"
#include "runtime/stepping/implicit/band.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

typedef struct response {
  size_t duct, shared;
  double *values; /* laid out as the duct's state */
} response;

/* An unknown of a duct that changes a shared one. */
typedef struct effect {
  size_t slot, shared;
  double weight, stepped_weight; /* the second allows for local steps */
  double gain;                   /* of the solution under way */
  bool is_counter;
} effect;

struct tfm_coupling {
  tfm_system *system;
  tfm_duct_matrix *const *ducts;
  size_t count, of_junctions; /* shared unknowns */
  size_t *sources;            /* in the whole state, of each of those */
  response *responses;
  effect *effects;
  size_t response_count, *first_responses, *first_effects;
  tfm_status *statuses; /* of each duct's last factorisation */
  double **slopes, *shared;
  const double *held;
  tfm_sparse *schur;
};

static size_t shared_of_wire(tfm_coupling *coupling, size_t source) {
  size_t shared = coupling->of_junctions;
  while (shared < coupling->count && coupling->sources[shared] != source)
    shared++;
  if (shared == coupling->count) coupling->sources[coupling->count++] = source;
  return shared;
}

static bool add_response(tfm_coupling *coupling, size_t duct, size_t shared) {
  for (size_t i = coupling->response_count; i-- > 0 && coupling->responses[i].duct == duct;)
    if (coupling->responses[i].shared == shared) return true;
  double *values = tfm_array_create(coupling->system->subsystems[duct].layout.size);
  coupling->responses[coupling->response_count++] = (response){duct, shared, values};
  return values;
}

static bool list_responses(tfm_coupling *coupling) {
  const tfm_network *network = coupling->system->network;
  bool listed = true;
  for (size_t duct = 0; duct < network->duct_count; duct++) {
    const tfm_link *link = network->links + duct;
    for (const tfm_input *input = link->inputs; listed && input < link->inputs + link->input_count;
         input++) {
      if (input->junction < 0)
        listed = add_response(coupling, duct, shared_of_wire(coupling, input->source));
      for (size_t amount = 0; listed && input->junction >= 0 && amount < network->amounts; amount++)
        listed = add_response(coupling, duct, (size_t)input->junction * network->amounts + amount);
    }
    coupling->first_responses[duct + 1] = coupling->response_count;
  }
  return listed;
}

static void list_effects(tfm_coupling *coupling) {
  const tfm_network *network = coupling->system->network;
  effect *next = coupling->effects;
  for (size_t duct = 0; duct < network->duct_count; duct++) {
    const tfm_system *own = coupling->system->subsystems + duct;
    const tfm_link *link = network->links + duct;
    for (const tfm_counter *counter = link->counters;
         counter < link->counters + link->counter_count; counter++)
      *next++ = (effect){counter->slot, counter->junction * network->amounts + counter->amount,
                         counter->weight, .is_counter = true};
    for (size_t shared = coupling->of_junctions; shared < coupling->count; shared++)
      if (coupling->sources[shared] - own->begin < own->layout.scalars)
        *next++ = (effect){coupling->sources[shared] - own->begin, shared, .weight = 1};
    coupling->first_effects[duct + 1] = (size_t)(next - coupling->effects);
  }
}

/* NOLINTBEGIN(bugprone-macro-parentheses): an argument is declared */
#define FOR_EFFECTS(own, coupling, duct)                                                           \
  for (effect *own = (coupling)->effects + (coupling)->first_effects[duct];                        \
       (own) < (coupling)->effects + (coupling)->first_effects[(duct) + 1]; (own)++)

#define FOR_RESPONSES(own, coupling)                                                               \
  for (const response *own = (coupling)->responses;                                                \
       (own) < (coupling)->responses + (coupling)->response_count; (own)++)
/* NOLINTEND(bugprone-macro-parentheses) */

static bool create_schur(tfm_coupling *coupling) {
  size_t count = 0;
  FOR_RESPONSES(to, coupling)
    count += coupling->first_effects[to->duct + 1] - coupling->first_effects[to->duct];
  tfm_position *positions = calloc(count + 1, sizeof *positions), *next = positions;
  if (!positions) return false;
  FOR_RESPONSES(to, coupling)
    FOR_EFFECTS(own, coupling, to->duct)
      *next++ = (tfm_position){own->shared, to->shared};
  coupling->schur = tfm_sparse_create(coupling->count, positions, count);
  free(positions);
  return coupling->schur;
}

bool tfm_coupling_create(tfm_system *system, tfm_duct_matrix *const *ducts,
                         tfm_coupling **created) {
  tfm_coupling *coupling = *created = calloc(1, sizeof *coupling);
  if (!coupling) return false;
  const tfm_network *network = system->network;
  const size_t amounts = network->amounts, wires = system->setup->wire_count;
  const size_t of_junctions = network->junction_count * amounts;
  const size_t ports = network->junctions ? network->junctions->model.fields.count : 0;
  *coupling = (tfm_coupling){
      .system = system,
      .ducts = ducts,
      .count = of_junctions,
      .of_junctions = of_junctions,
      .sources = calloc(of_junctions + wires + 1, sizeof(size_t)),
      .responses = calloc((2 * network->duct_count + wires) * (amounts + 1), sizeof(response)),
      .effects = calloc(4 * network->duct_count * amounts + wires + 1, sizeof(effect)),
      .first_effects = calloc(network->duct_count + 1, sizeof(size_t)),
      .first_responses = calloc(network->duct_count + 1, sizeof(size_t)),
      .statuses = calloc(network->duct_count, sizeof(tfm_status)),
      .slopes = tfm_arrays_create(ports * amounts, network->junction_count),
      .shared = calloc(of_junctions + wires + 1, sizeof(double))};
  if (!coupling->sources || !coupling->responses || !coupling->effects ||
      !coupling->first_effects || !coupling->first_responses || !coupling->statuses ||
      !coupling->slopes || !coupling->shared)
    return false;
  for (size_t junction = 0; network->junctions && junction < network->junction_count; junction++)
    for (size_t amount = 0; amount < amounts; amount++)
      coupling->sources[junction * amounts + amount] =
          tfm_junction_index(network, junction, amount);
  if (!list_responses(coupling)) return false;
  list_effects(coupling);
  return create_schur(coupling);
}

void tfm_coupling_destroy(tfm_coupling *coupling) {
  if (!coupling) return;
  FOR_RESPONSES(own, coupling)
    tfm_array_destroy(own->values);
  tfm_sparse_destroy(coupling->schur);
  tfm_arrays_destroy(coupling->slopes);
  free(coupling->sources);
  free(coupling->responses);
  free(coupling->effects);
  free(coupling->first_effects);
  free(coupling->first_responses);
  free(coupling->statuses);
  free(coupling->shared);
  free(coupling);
}

void tfm_coupling_linearise(tfm_coupling *coupling) {
  tfm_system *junctions = coupling->system->network->junctions;
  tfm_fill_inputs(coupling->system);
  if (!junctions) return;
  /* An absent fluid has no slopes at or below zero. Without them, the first of it to enter would
   * displace nothing, and in so small a volume the pressure would leap. */
  double *state = coupling->system->context.state, *kept = coupling->shared;
  const size_t amounts = coupling->system->network->amounts;
  for (size_t i = 0; i < coupling->of_junctions; i++) {
    double *amount = state + coupling->sources[i];
    kept[i] = *amount;
    if (tfm_unknown_field(junctions, i % amounts)->traits & TFM_MASS)
      *amount = fmax(*amount, 1e-100);
  }
  junctions->context.partials = coupling->slopes;
  junctions->model.port_slopes(&junctions->context);
  for (size_t i = 0; i < coupling->of_junctions; i++)
    state[coupling->sources[i]] = kept[i];
}

void tfm_coupling_hold(tfm_coupling *coupling, const double *held) {
  coupling->held = held;
}

static void clear_inputs(const tfm_coupling *coupling, size_t duct, double *values) {
  const tfm_link *link = coupling->system->network->links + duct;
  for (size_t i = 0; i < link->input_count; i++)
    values[link->inputs[i].slot] = 0;
}

/* Adds what a change of a shared unknown does to a duct's inputs. */
static void add_to_inputs(const tfm_coupling *coupling, const response *to, double change,
                          double *values) {
  const tfm_network *network = coupling->system->network;
  const tfm_link *link = network->links + to->duct;
  for (const tfm_input *input = link->inputs; input < link->inputs + link->input_count; input++) {
    const size_t amount = to->shared - (size_t)input->junction * network->amounts;
    if (input->junction < 0 && input->source == coupling->sources[to->shared])
      values[input->slot] += change;
    else if (input->junction >= 0 && amount < network->amounts)
      values[input->slot] +=
          change * coupling->slopes[input->source * network->amounts + amount][input->junction];
  }
}

/* A counter has taken its duct's step, and the junction is to take its own. */
static void step_weights(tfm_coupling *coupling, const double *local_steps) {
  const tfm_network *network = coupling->system->network;
  for (size_t duct = 0; duct < network->duct_count; duct++) {
    const tfm_system *from = coupling->system->subsystems + duct;
    FOR_EFFECTS(own, coupling, duct) {
      own->stepped_weight = own->weight;
      if (local_steps && own->is_counter)
        own->stepped_weight *=
            local_steps[network->junctions->first_point + own->shared / network->amounts] /
            local_steps[from->first_point + from->layout.cells + 1];
    }
  }
}

static void find_response(const tfm_coupling *coupling, const response *to) {
  const tfm_layout *layout = &coupling->system->subsystems[to->duct].layout;
  for (const tfm_span *part = layout->parts; part <= layout->parts + layout->fields; part++)
    memset(to->values + part->begin, 0, (part->end - part->begin) * sizeof(double));
  add_to_inputs(coupling, to, 1, to->values);
  tfm_duct_matrix_solve(coupling->ducts[to->duct], to->values);
  clear_inputs(coupling, to->duct, to->values);
}

/* What a factorisation or a solution is given. */
typedef struct task {
  const tfm_coupling *coupling;
  double gamma;
  const double *local_steps;
  double *values;
} task;

static void factor_duct(void *context, tfm_system *own) {
  const task *given = context;
  const tfm_coupling *coupling = given->coupling;
  const size_t duct = (size_t)(own - coupling->system->subsystems);
  tfm_duct_matrix_prefetch(coupling->ducts[duct + 1], true);
  coupling->statuses[duct] =
      tfm_duct_matrix_factor(coupling->ducts[duct], given->gamma,
                             given->local_steps ? given->local_steps + own->first_point : NULL);
  for (size_t i = coupling->first_responses[duct];
       coupling->statuses[duct] == TFM_OK && i < coupling->first_responses[duct + 1]; i++)
    find_response(coupling, coupling->responses + i);
}

tfm_status tfm_coupling_factor(tfm_coupling *coupling, double gamma, const double *local_steps) {
  step_weights(coupling, local_steps);
  tfm_share_ducts(coupling->system, factor_duct,
                  &(task){coupling, .gamma = gamma, .local_steps = local_steps});
  for (size_t duct = 0; duct < coupling->system->network->duct_count; duct++)
    TFM_TRY(coupling->statuses[duct]);
  tfm_sparse_reset(coupling->schur, 1);
  FOR_RESPONSES(to, coupling)
    FOR_EFFECTS(own, coupling, to->duct)
      tfm_sparse_add(coupling->schur, (tfm_position){own->shared, to->shared},
                     -own->stepped_weight * to->values[own->slot]);
  for (size_t shared = 0; coupling->held && shared < coupling->of_junctions; shared++)
    if (coupling->held[coupling->sources[shared]] != 0)
      tfm_sparse_add(coupling->schur, (tfm_position){shared, shared}, 0x1p500);
  return tfm_sparse_factor(coupling->schur);
}

/* So many responses before its use, one is asked for. */
enum { AHEAD = 4 };

static void prefetch(const tfm_system *system, const response *to) {
  const tfm_layout *layout = &system->subsystems[to->duct].layout;
  for (size_t part = 0; part <= layout->fields; part++)
    tfm_prefetch(to->values + layout->parts[part].begin, 3 * sizeof(double[TFM_BLOCK]));
}

/* A junction gains what the flow adds to a counter, and not that counter's own right side. */
static void solve_duct(void *context, tfm_system *own) {
  const task *given = context;
  const tfm_coupling *coupling = given->coupling;
  const size_t duct = (size_t)(own - coupling->system->subsystems);
  double *values = given->values + own->begin;
  tfm_duct_matrix_prefetch(coupling->ducts[duct + 1], false);
  clear_inputs(coupling, duct, values);
  FOR_EFFECTS(on, coupling, duct)
    on->gain = on->is_counter ? -values[on->slot] : 0;
  tfm_duct_matrix_solve(coupling->ducts[duct], values);
  FOR_EFFECTS(on, coupling, duct)
    on->gain += values[on->slot];
}

static void add_responses(void *context, tfm_system *own) {
  const task *given = context;
  const tfm_coupling *coupling = given->coupling;
  const size_t *first = coupling->first_responses + (own - coupling->system->subsystems);
  for (const response *to = coupling->responses + first[0]; to < coupling->responses + first[1];
       to++) {
    if (to + AHEAD < coupling->responses + coupling->response_count)
      prefetch(coupling->system, to + AHEAD);
    for (size_t part = 0; part <= own->layout.fields; part++)
      tfm_add_multiple(given->values + own->begin, coupling->shared[to->shared], to->values,
                       own->layout.parts[part]);
  }
}

void tfm_coupling_solve(const tfm_coupling *coupling, double *values) {
  double *shared = coupling->shared;
  task given = {coupling, .values = values};
  for (size_t i = 0; i < coupling->count; i++)
    shared[i] = i < coupling->of_junctions ? values[coupling->sources[i]] : 0;
  tfm_share_ducts(coupling->system, solve_duct, &given);
  for (size_t duct = 0; duct < coupling->system->network->duct_count; duct++)
    FOR_EFFECTS(on, coupling, duct)
      shared[on->shared] += on->stepped_weight * on->gain;
  tfm_sparse_solve(coupling->schur, shared);
  tfm_share_ducts(coupling->system, add_responses, &given);
  for (size_t i = 0; i < coupling->of_junctions; i++)
    values[coupling->sources[i]] = shared[i];
}

/* Each of a duct's inputs becomes a derived number, from the list's size on. */
static void list_inputs(const tfm_coupling *coupling, const tfm_link *link, tfm_listed *list) {
  const tfm_network *network = coupling->system->network;
  for (const tfm_input *input = link->inputs; input < link->inputs + link->input_count; input++) {
    if (input->junction < 0) tfm_listed_add(list, list->size, input->source, 1);
    for (size_t amount = 0; input->junction >= 0 && amount < network->amounts; amount++)
      tfm_listed_add(list, list->size, tfm_junction_index(network, (size_t)input->junction, amount),
                     coupling->slopes[input->source * network->amounts + amount][input->junction]);
    list->size++;
  }
}

static void list_duct(const tfm_coupling *coupling, size_t duct, tfm_listed *list) {
  const tfm_network *network = coupling->system->network;
  const tfm_system *own = coupling->system->subsystems + duct;
  const tfm_link *link = network->links + duct;
  const size_t first_input = list->size;
  list_inputs(coupling, link, list);
  const size_t first = list->count;
  tfm_duct_matrix_list(coupling->ducts[duct], list);
  for (size_t i = first, end = list->count; i < end; i++) {
    tfm_listed_entry entry = list->entries[i];
    for (size_t k = 0; entry.column - own->begin < own->layout.scalars && k < link->input_count;
         k++)
      if (entry.column == own->begin + link->inputs[k].slot) entry.column = first_input + k;
    list->entries[i] = entry;
    for (const tfm_counter *counter = link->counters;
         counter < link->counters + link->counter_count; counter++)
      if (entry.row == own->begin + counter->slot)
        tfm_listed_add(list, tfm_junction_index(network, counter->junction, counter->amount),
                       entry.column, counter->weight * entry.value);
  }
}

void tfm_coupling_list(const tfm_coupling *coupling, tfm_listed *list) {
  for (size_t duct = 0; duct < coupling->system->network->duct_count; duct++)
    list_duct(coupling, duct, list);
}
