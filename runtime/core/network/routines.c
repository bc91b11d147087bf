/* The routines of a network's model. Each gives the ducts their inputs, calls theirs, and joins the
 * answers. */
#include "runtime/core/network/network.h"

#include "runtime/core/network/threads.h"

#include <math.h>
#include <string.h>

static const double DOUBTFUL_BUDGET = 0.01;

tfm_context *tfm_enter(const tfm_system *system, tfm_system *own) {
  const tfm_context *whole = &system->context;
  tfm_context *in = &own->context;
  in->state = whole->state + own->begin;
  in->rate = whole->rate ? whole->rate + own->begin : NULL;
  in->earlier = whole->earlier ? whole->earlier + own->begin : NULL;
  in->state[0] = whole->state[0];
  in->starting = whole->starting, in->holding = whole->holding;
  in->true_slopes = whole->true_slopes, in->accepted = whole->accepted;
  in->answer.invalid = false;
  for (size_t i = 0; i < own->signals.count; i++)
    in->signals[i] = whole->signals[own->first_signal + i];
  return in;
}

void tfm_fill_inputs(tfm_system *system) {
  const tfm_network *network = system->network;
  double *state = system->context.state;
  double *const *ports = NULL;
  if (network->junctions) {
    network->junctions->model.ports(tfm_enter(system, network->junctions));
    ports = network->junctions->context.fields;
  }
  for (size_t duct = 0; duct < network->duct_count; duct++) {
    const tfm_link *link = network->links + duct;
    double *own = state + system->subsystems[duct].begin;
    for (const tfm_input *input = link->inputs; input < link->inputs + link->input_count; input++)
      own[input->slot] = ports && input->junction >= 0 ? ports[input->source][input->junction]
                                                       : state[input->source];
  }
}

void tfm_sum_counters(const tfm_system *system, double *values) {
  const tfm_network *network = system->network;
  for (size_t amount = 0; amount < network->amounts; amount++)
    memset(values + tfm_junction_index(network, 0, amount), 0,
           network->junction_count * sizeof(double));
  for (size_t duct = 0; duct < network->duct_count; duct++) {
    const tfm_link *link = network->links + duct;
    const double *own = values + system->subsystems[duct].begin;
    for (const tfm_counter *counter = link->counters;
         counter < link->counters + link->counter_count; counter++)
      values[tfm_junction_index(network, counter->junction, counter->amount)] +=
          counter->weight * own[counter->slot];
  }
}

/* Calls one of each duct's routines, where it has it. */
static tfm_system *call_ducts(tfm_context *in, size_t offset) {
  tfm_system *system = (tfm_system *)in;
  tfm_fill_inputs(system);
  TFM_FOR_DUCTS(own, system) {
    tfm_routine *routine = *(tfm_routine *const *)((const char *)&own->model + offset);
    if (routine) routine(tfm_enter(system, own));
  }
  return system;
}

#define CALL_DUCTS(in, routine) call_ducts(in, offsetof(tfm_model, routine))

static void take_rates(void *unused, tfm_system *duct) {
  (void)unused;
  duct->model.rates(tfm_enter(duct->whole, duct));
}

static void take_flash(void *unused, tfm_system *duct) {
  (void)unused;
  if (duct->model.flash) duct->model.flash(tfm_enter(duct->whole, duct));
}

/* No routine writes the rate of an input or of the padding, where a failed step may have left NaN.
 */
static void rates(tfm_context *in) {
  tfm_system *system = (tfm_system *)in;
  memset(in->rate, 0, system->layout.parts->end * sizeof(double));
  TFM_FOR_SUBSYSTEMS(own, system)
    memset(in->rate + own->begin, 0, own->layout.parts->end * sizeof(double));
  tfm_fill_inputs(system);
  tfm_share_ducts(system, take_rates, NULL);
  TFM_FOR_DUCTS(own, system)
    in->answer.invalid |= own->context.answer.invalid;
  tfm_sum_counters(system, in->rate);
  in->rate[0] = 1;
  if (system->network->junctions) system->network->junctions->context.rate[0] = 1;
}

static void flash(tfm_context *in) {
  tfm_fill_inputs((tfm_system *)in);
  tfm_share_ducts((tfm_system *)in, take_flash, NULL);
}

static void sense(tfm_context *in) {
  CALL_DUCTS(in, sense);
}

static void check(tfm_context *in) {
  tfm_system *junctions = CALL_DUCTS(in, check)->network->junctions;
  if (junctions && junctions->model.check) junctions->model.check(&junctions->context);
}

static void take_fastest(const tfm_system *system, tfm_answer *fastest) {
  *fastest = (tfm_answer){.invalid = fastest->invalid};
  TFM_FOR_DUCTS(own, system) {
    const tfm_answer *answer = &own->context.answer;
    if (answer->damping > fastest->damping) fastest->damper = answer->damper;
    fastest->frequency = fmax(fastest->frequency, answer->frequency);
    fastest->damping = fmax(fastest->damping, answer->damping);
    fastest->crossing = fmax(fastest->crossing, answer->crossing);
    fastest->acceleration = fmax(fastest->acceleration, answer->acceleration);
    fastest->transport = fmax(fastest->transport, answer->transport);
  }
}

static void bound(tfm_context *in) {
  take_fastest(CALL_DUCTS(in, bound), &in->answer);
}

static void watch(tfm_context *in) {
  take_fastest(CALL_DUCTS(in, watch), &in->answer);
}

/* The junctions hold too little for their own error to count here. */
static void balance(tfm_context *in) {
  const tfm_system *system = CALL_DUCTS(in, balance);
  in->answer.residual = in->answer.size = in->budget_scale = 0;
  in->least_pressure = INFINITY, in->greatest_pressure = -INFINITY;
  TFM_FOR_DUCTS(own, system) {
    in->answer.residual += own->context.answer.residual;
    in->answer.size += own->context.answer.size;
    in->budget_scale += own->context.budget_scale;
    in->least_pressure = fmin(in->least_pressure, own->context.least_pressure);
    in->greatest_pressure = fmax(in->greatest_pressure, own->context.greatest_pressure);
  }
}

static double trend_of(const tfm_system *system, const char *name) {
  return system->context.trends[tfm_row_named(system->model.trends, name)];
}

static void take_shares(tfm_system *system) {
  const tfm_network *network = system->network;
  const tfm_quantity *rows = system->model.trends.rows;
  double *trends = system->context.trends;
  for (size_t i = TFM_OWN_TRENDS; i < system->model.trends.count; i++)
    trends[i] = rows[i].traits & TFM_LEAST ? INFINITY : 0;
  for (const tfm_share *share = network->shares; share < network->shares + network->share_count;
       share++)
    trends[share->trend] = rows[share->trend].traits & TFM_LEAST
                               ? fmin(trends[share->trend], *share->value)
                               : trends[share->trend] + *share->value;
}

/* As in a duct, but of all ducts and junctions together. It is NaN where they have no budget. */
static double budget_error(tfm_system *system) {
  tfm_context *in = &system->context;
  const double energy = trend_of(system, "energy");
  if (in->starting) in->records[TFM_INITIAL_ENERGY] = energy;
  const double initial = in->records[TFM_INITIAL_ENERGY];
  in->trends[TFM_DRIFT_TREND] = initial != 0 ? (energy - initial) / initial : 0;
  double scale = in->records[TFM_LARGEST_ENERGY] =
      fmax(in->records[TFM_LARGEST_ENERGY], fabs(energy));
  double miss = energy - initial;
  for (size_t i = TFM_OWN_TRENDS; i < system->network->first_node_trend; i++) {
    const double line = system->model.trends.rows[i].value * in->trends[i];
    if (system->model.trends.rows[i].value != 0) miss -= line, scale = fmax(scale, fabs(line));
  }
  if (isnan(trend_of(system->subsystems, "energy_budget_error"))) return NAN;
  return scale > 0 ? fabs(miss) / scale : 0;
}

/* What the junctions have gained does not count, so this also checks what they exchange. */
static double mass_error(tfm_system *system, size_t number) {
  const tfm_network *network = system->network;
  tfm_context *in = &system->context;
  double mass = 0, gained = 0, least = 0;
  TFM_FOR_DUCTS(own, system) {
    const tfm_joint *joint = own->context.joint;
    mass += joint->masses[number], gained += joint->gained[number],
        least += joint->least_masses[number];
  }
  if (least == 0) return 0;
  for (size_t junction = 0; network->junctions && junction < network->junction_count; junction++)
    mass += tfm_node_of(system, junction)->volume *
            network->junctions->context.joint->units[number] *
            in->state[tfm_junction_index(network, junction, number)];
  double *initial = in->records + TFM_INITIAL_MASSES + number;
  if (in->starting) *initial = mass;
  return fabs(mass - *initial - gained) / fmax(fmax(mass, *initial), least);
}

static void observe(tfm_context *in) {
  tfm_system *system = CALL_DUCTS(in, observe), *junctions = system->network->junctions;
  if (junctions) junctions->model.observe(&junctions->context);
  take_shares(system);
  double *trends = in->trends, *records = in->records;
  trends[TFM_TIME_TREND] = in->state[0];
  trends[TFM_BUDGET_TREND] = budget_error(system);
  if (trends[TFM_BUDGET_TREND] > DOUBTFUL_BUDGET)
    tfm_system_warn(system, "budget",
                    "at t = %.6g s the network's energy budget is out by %.2g of the energy, so "
                    "the steps are too long for this flow and the result is doubtful. Set "
                    "time.rtol = 1e-5, or a shorter time.step",
                    in->state[0], trends[TFM_BUDGET_TREND]);
  trends[TFM_MASS_TREND] = 0;
  for (size_t number = 0; number < TFM_MOST_MASSES; number++)
    trends[TFM_MASS_TREND] = fmax(trends[TFM_MASS_TREND], mass_error(system, number));
  trends[TFM_DELIVERED_TREND] = tfm_liquid_delivered(system, in->state);
  records[TFM_WORST_BUDGET] = isnan(trends[TFM_BUDGET_TREND])
                                  ? NAN
                                  : fmax(records[TFM_WORST_BUDGET], trends[TFM_BUDGET_TREND]);
  records[TFM_WORST_MASS] = fmax(records[TFM_WORST_MASS], trends[TFM_MASS_TREND]);
  TFM_FOR_DUCTS(own, system)
    records[TFM_WORST_VOLUME] = fmax(records[TFM_WORST_VOLUME], trend_of(own, "volume_error"));
}

void tfm_network_set_routines(tfm_model *model, const tfm_model *of_duct) {
  *model = (tfm_model){.ends = {"network", "network"},
                       .end_traits = {TFM_DRAINS | TFM_JOINS, TFM_DRAINS | TFM_JOINS},
                       .dissipative = true,
                       .implicit_by_default = true,
                       .checks_each_step = true,
                       .resisted = true,
                       .resistance = {of_duct->resistance[0], of_duct->resistance[1]},
                       .remedies = of_duct->remedies,
                       .most_courant = of_duct->most_courant,
                       .changes_phase = of_duct->changes_phase,
                       .flash = of_duct->flash ? flash : NULL,
                       .rates = rates,
                       .check = check,
                       .bound = bound,
                       .watch = watch,
                       .balance = balance,
                       .observe = observe,
                       .sense = sense};
}
