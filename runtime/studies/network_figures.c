#include "runtime/studies/network_figures.h"

#include "runtime/core/error.h"
#include "runtime/core/network/network.h"
#include "runtime/results/summary.h"
#include "runtime/stepping/control.h"
#include "runtime/studies/findings.h"

#include <math.h>
#include <string.h>

const char *const tfm_node_figures[] = {"pressure", "temperature", NULL};
const char *const tfm_duct_figures[] = {"mass_flow_upper", "mass_flow_lower", "pressure_drop",
                                        "liquid_inventory", NULL};

typedef struct figures {
  const tfm_system *system;
  tfm_findings found;
  bool failed;
} figures;

static double final_trend(const figures *work, const tfm_system *own, const char *name) {
  const ptrdiff_t row = tfm_row_named(own->model.trends, name);
  return row < 0 || work->failed ? NAN : own->context.trends[row];
}

static double end_trend(const figures *work, const tfm_system *duct, const char *name, int side) {
  char full[64];
  snprintf(full, sizeof full, "%s_%s", name, side ? "right" : "left");
  return final_trend(work, duct, full);
}

static double record_of(const tfm_system *duct, const char *name) {
  const ptrdiff_t row = tfm_row_named(duct->model.records, name);
  return row < 0 ? NAN : duct->context.records[row];
}

static void put_number(figures *work, json_t *object, const char *key, double value) {
  tfm_put(&work->found, object, key, tfm_json_number(value));
}

/* Gives the highest pressure of a node less the lowest. */
static double describe_nodes(figures *work) {
  const tfm_system *system = work->system;
  json_t *nodes = json_object_get(work->found.summary, "nodes");
  double highest = NAN, lowest = NAN;
  for (size_t i = 0; i < system->setup->node_count; i++)
    for (const char *const *key = tfm_node_figures; *key; key++)
      put_number(work, json_object_get(nodes, system->setup->nodes[i].name), *key, NAN);
  for (size_t row = 0; !work->failed && row < system->model.trends.count; row++) {
    const tfm_trend_owner owner = tfm_owner_of_trend(system, row);
    if (!owner.name || owner.duct) continue;
    const char *key = system->model.trends.rows[row].name + strlen(owner.name) + 1;
    const double value = system->context.trends[row];
    json_t *node = json_object_get(nodes, owner.name);
    if (json_is_null(json_object_get(node, key))) put_number(work, node, key, value);
    if (strcmp(key, "pressure") == 0) highest = fmax(highest, value), lowest = fmin(lowest, value);
  }
  return highest - lowest;
}

static void describe_duct(figures *work, const tfm_system *duct) {
  json_t *entry = json_object_get(json_object_get(work->found.summary, "ducts"), duct->name);
  for (const char *const *key = tfm_duct_figures; *key; key++) {
    const double at_end = end_trend(work, duct, *key, 1);
    put_number(work, entry, *key, isnan(at_end) ? final_trend(work, duct, *key) : at_end);
  }
  static const char *const records[] = {"cooldown_time", "cooldown_place"};
  for (size_t i = 0; i < TFM_COUNT(records); i++)
    if (tfm_row_named(duct->model.records, records[i]) >= 0)
      put_number(work, entry, records[i], record_of(duct, records[i]));
}

/* The flows are those out of all outlets. The temperature is that of the one that takes most. */
static void describe_ends(figures *work) {
  double inlet = NAN, peak = NAN, flows[2] = {0}, largest = -INFINITY, temperature = NAN;
  bool finds_its_rate = false;
  TFM_FOR_DUCTS(duct, work->system) {
    peak = fmax(peak, record_of(duct, "peak_inlet_pressure"));
    finds_its_rate |= duct->model.offer != NULL;
    for (int side = 0; side < 2; side++) {
      const unsigned traits = duct->model.end_traits[side];
      if (traits & TFM_FEEDS) inlet = fmax(inlet, end_trend(work, duct, "pressure", side));
      if (!(traits & TFM_DRAINS) || traits & TFM_JOINS) continue;
      const double upper = (side ? 1 : -1) * end_trend(work, duct, "mass_flow_upper", side),
                   lower = (side ? 1 : -1) * end_trend(work, duct, "mass_flow_lower", side);
      flows[0] += upper, flows[1] += lower;
      if (upper + lower > largest)
        largest = upper + lower, temperature = end_trend(work, duct, "temperature", side);
    }
  }
  json_t *summary = work->found.summary;
  put_number(work, summary, "inlet_pressure", inlet);
  put_number(work, summary, "peak_inlet_pressure", peak);
  put_number(work, summary, "mass_flow_upper", flows[0]);
  put_number(work, summary, "mass_flow_lower", flows[1]);
  if (!isnan(temperature)) put_number(work, summary, "outlet_temperature", temperature);
  tfm_note(&work->found, "finds_its_rate", json_boolean(finds_its_rate));
}

/* The network takes these records from the duct that has the least of the first. */
typedef struct least_record {
  const char *names[3], *duct_key;
} least_record;

static void describe_least(figures *work, const least_record *least) {
  const tfm_system *found = NULL;
  bool is_kept = false;
  TFM_FOR_DUCTS(duct, work->system) {
    const double value = record_of(duct, least->names[0]);
    is_kept |= tfm_row_named(duct->model.records, least->names[0]) >= 0;
    if (value < (found ? record_of(found, least->names[0]) : INFINITY)) found = duct;
  }
  for (size_t i = 0; is_kept && i < TFM_COUNT(least->names) && least->names[i]; i++)
    put_number(work, work->found.summary, least->names[i],
               found ? record_of(found, least->names[i]) : NAN);
  if (is_kept && least->duct_key)
    tfm_note(&work->found, least->duct_key, found ? tfm_json_text(found->name) : json_null());
}

json_t *tfm_network_figures(tfm_solver *solver, bool failed) {
  static const least_record records[] = {
      {{"least_slip_margin"}, NULL},
      {{"ill_posed_time", "ill_posed_place"}, "ill_posed_duct"},
      {{"cooldown_time", "cooldown_place"}, "cooldown_duct"},
      {{"lowest_temperature", "lowest_temperature_time", "lowest_temperature_place"},
       "lowest_temperature_duct"}};
  const tfm_system *system = tfm_solver_system(solver);
  figures work = {system, {.summary = tfm_network_outline(system->setup)}, failed};
  json_auto_t *summary = work.found.summary;
  if (!summary) return NULL;
  if (!failed) tfm_solver_trends(solver);
  put_number(&work, summary, "pressure_drop", describe_nodes(&work));
  put_number(&work, summary, "liquid_inventory", final_trend(&work, system, "liquid_inventory"));
  TFM_FOR_DUCTS(duct, system)
    describe_duct(&work, duct);
  describe_ends(&work);
  for (size_t i = 0; i < TFM_COUNT(records); i++)
    describe_least(&work, records + i);
  tfm_note(&work.found, "ill_posed", json_boolean(tfm_text_in(summary, "ill_posed_duct")));
  return work.found.out_of_memory ? NULL : json_incref(summary);
}
