/* The tables of a network's model. A duct's trend is DUCT_name there, and any other row DUCT.name.
 */
#include "runtime/core/network/network.h"

#include "runtime/core/error.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct tfm_name {
  struct tfm_name *next;
  char text[];
} tfm_name;

static const tfm_quantity RECORDS[] = {
    [TFM_INITIAL_ENERGY] = {"energy_initial", "J", "at the start",
                            .traits = TFM_SAVED | TFM_SUMMARISED},
    [TFM_LARGEST_ENERGY] = {"largest_energy", "J", "so far", .traits = TFM_SAVED},
    [TFM_WORST_BUDGET] = {"energy_budget_error", "1", "the largest so far",
                          .traits = TFM_SAVED | TFM_SUMMARISED, .value = NAN},
    [TFM_WORST_MASS] = {"mass_error", "1", "the largest so far",
                        .traits = TFM_SAVED | TFM_SUMMARISED},
    [TFM_WORST_VOLUME] = {"volume_error", "1", "the largest so far",
                          .traits = TFM_SAVED | TFM_SUMMARISED},
    [TFM_INITIAL_MASSES] = {"mass_1_initial", "kg", "at the start", .traits = TFM_SAVED},
    {"mass_2_initial", "kg", "at the start", .traits = TFM_SAVED},
    {"mass_3_initial", "kg", "at the start", .traits = TFM_SAVED}};

static const tfm_quantity TRENDS[TFM_OWN_TRENDS] = {
    [TFM_TIME_TREND] = {"time", "s", "time", .traits = 0},
    [TFM_DRIFT_TREND] = {"energy_drift", "1", "energy over initial energy, less one", .traits = 0},
    [TFM_BUDGET_TREND] = {"energy_budget_error", "1", "relative error of the energy budget",
                          .traits = TFM_OPTIONAL},
    [TFM_MASS_TREND] = {"mass_error", "1", "relative error of the masses", .traits = 0},
    [TFM_DELIVERED_TREND] = {"liquid_delivered", "m3",
                             "volume of the lower fluid that has left by the outlets",
                             .traits = 0}};

/* Adds a row to a table that has room for it. False without memory. */
static bool add_row(tfm_network *network, tfm_table *table, tfm_quantity row, const char *owner,
                    char between) {
  if (owner) {
    const size_t size = strlen(owner) + strlen(row.name) + 2;
    tfm_name *name = malloc(sizeof *name + size);
    if (!name) return false;
    snprintf(name->text, size, "%s%c%s", owner, between, row.name);
    name->next = network->names;
    network->names = name;
    row.name = name->text;
  }
  ((tfm_quantity *)table->rows)[table->count++] = row;
  return true;
}

static const tfm_table *table_in(const tfm_model *model, size_t offset) {
  return (const tfm_table *)((const char *)model + offset);
}

/* For the rows of all subsystems and `more`. */
static bool make_room(tfm_system *system, size_t offset, size_t more) {
  TFM_FOR_SUBSYSTEMS(own, system)
    more += table_in(&own->model, offset)->count;
  tfm_table *table = (tfm_table *)table_in(&system->model, offset);
  *table = (tfm_table){0, calloc(more + 1, sizeof(tfm_quantity))};
  return table->rows;
}

static bool add_rows(tfm_system *system, const tfm_system *own, size_t offset,
                     unsigned kept_traits) {
  const tfm_table from = *table_in(&own->model, offset);
  for (size_t i = 0; i < from.count; i++) {
    tfm_quantity row = from.rows[i];
    row.traits &= kept_traits;
    if (!add_row(system->network, (tfm_table *)table_in(&system->model, offset), row,
                 own->name ? own->name : "junctions", '.'))
      return false;
  }
  return true;
}

static bool list_subsystems(tfm_system *system) {
  tfm_model *model = &system->model;
  bool listed = add_row(system->network, &model->unknowns, TRENDS[TFM_TIME_TREND], NULL, 0);
  TFM_FOR_SUBSYSTEMS(own, system) {
    own->first_signal = model->signals.count, own->first_field = model->fields.count;
    /* The parameters' values stay with their subsystems, so no trait may ask for them here. */
    listed = listed && add_rows(system, own, offsetof(tfm_model, unknowns), ~0U) &&
             add_rows(system, own, offsetof(tfm_model, parameters), TFM_FIXED) &&
             add_rows(system, own, offsetof(tfm_model, signals), ~0U) &&
             (!own->name || add_rows(system, own, offsetof(tfm_model, fields), ~0U));
  }
  return listed;
}

static void add_share(tfm_network *network, size_t trend, const double *value) {
  network->shares[network->share_count++] = (tfm_share){trend, value};
}

/* The junctions' trends have no traits, and join the ducts' of the same name. */
static void list_totals(tfm_system *system) {
  tfm_model *model = &system->model;
  for (size_t i = 0; i < TFM_OWN_TRENDS; i++)
    add_row(system->network, &model->trends, TRENDS[i], NULL, 0);
  TFM_FOR_SUBSYSTEMS(own, system)
    for (size_t i = 0; i < own->model.trends.count; i++) {
      const tfm_quantity row = own->model.trends.rows[i];
      if (own->name && !(row.traits & (TFM_TOTAL | TFM_LEAST))) continue;
      ptrdiff_t trend = tfm_row_named(model->trends, row.name);
      if (trend < 0 && own->name) {
        trend = (ptrdiff_t)model->trends.count;
        add_row(system->network, &model->trends, row, NULL, 0);
        if (row.value != 0) add_row(system->network, &model->budget, row, NULL, 0);
      }
      if (trend >= 0) add_share(system->network, (size_t)trend, own->context.trends + i);
    }
}

static bool add_trend(tfm_system *system, tfm_quantity row, tfm_trend_owner owner,
                      const double *value) {
  row.traits &= ~(unsigned)(TFM_TOTAL | TFM_LEAST | TFM_SUMMARISED);
  row.place = TFM_IN_DUCT;
  add_share(system->network, system->model.trends.count, value);
  system->network->owners[system->model.trends.count] = owner;
  return add_row(system->network, &system->model.trends, row, owner.name, '_');
}

/* A node that is no junction has the values at the end of its first duct. */
static bool list_end(tfm_system *system, const tfm_system *own, int side, const char *node) {
  static const char *const names[] = {"pressure", "temperature"};
  for (size_t i = 0; i < TFM_COUNT(names); i++) {
    char name[32];
    snprintf(name, sizeof name, "%s_%s", names[i], side ? "right" : "left");
    const ptrdiff_t row = tfm_row_named(own->model.trends, name);
    if (row >= 0 && !add_trend(system,
                               (tfm_quantity){names[i], own->model.trends.rows[row].unit, names[i],
                                              .traits = 0},
                               (tfm_trend_owner){.name = node}, own->context.trends + row))
      return false;
  }
  return true;
}

static bool list_nodes(tfm_system *system) {
  const tfm_network *network = system->network;
  const tfm_case *setup = system->setup;
  bool *is_listed = calloc(setup->node_count, sizeof *is_listed), listed = is_listed;
  for (size_t duct = 0; listed && duct < network->duct_count; duct++)
    for (int side = 0; side < 2; side++) {
      const size_t node = side ? setup->ducts[duct].to : setup->ducts[duct].from;
      if (is_listed[node] || network->links[duct].junctions[side] >= 0) continue;
      is_listed[node] = true;
      listed = listed && list_end(system, system->subsystems + duct, side, setup->nodes[node].name);
    }
  free(is_listed);
  for (size_t junction = 0; junction < network->junction_count; junction++) {
    const tfm_table ports = network->junctions->model.fields;
    for (size_t port = 0; listed && port < ports.count; port++)
      if (ports.rows[port].traits & TFM_SUMMARISED)
        listed = add_trend(system, ports.rows[port],
                           (tfm_trend_owner){.name = tfm_node_of(system, junction)->name},
                           network->junctions->context.fields[port] + junction);
  }
  return listed;
}

static bool list_trends(tfm_system *system) {
  tfm_network *network = system->network;
  size_t of_nodes = 2 * system->setup->node_count, rows = 0;
  if (network->junctions)
    of_nodes += network->junction_count * network->junctions->model.fields.count;
  TFM_FOR_SUBSYSTEMS(own, system)
    rows += own->model.trends.count;
  network->shares = calloc(2 * rows + of_nodes + 1, sizeof(tfm_share));
  network->owners = calloc(TFM_OWN_TRENDS + 2 * rows + of_nodes, sizeof(tfm_trend_owner));
  if (!network->shares || !network->owners ||
      !make_room(system, offsetof(tfm_model, trends), TFM_OWN_TRENDS + rows + of_nodes) ||
      !make_room(system, offsetof(tfm_model, budget), 1))
    return false;
  list_totals(system);
  network->first_node_trend = system->model.trends.count;
  bool listed = list_nodes(system);
  TFM_FOR_DUCTS(own, system) {
    for (size_t i = 1; listed && i < own->model.trends.count; i++)
      listed = add_trend(system, own->model.trends.rows[i], (tfm_trend_owner){own->name, own},
                         own->context.trends + i);
  }
  return listed;
}

static int by_text(const void *one, const void *other) {
  return strcmp(*(const char *const *)one, *(const char *const *)other);
}

static tfm_status refuse_twins(tfm_table trends, tfm_error *error) {
  const char **names = calloc(trends.count + 1, sizeof *names), *twin = NULL;
  if (!names) return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < trends.count; i++)
    names[i] = trends.rows[i].name;
  qsort((void *)names, trends.count, sizeof *names, by_text);
  for (size_t i = 1; i < trends.count; i++)
    if (strcmp(names[i - 1], names[i]) == 0) twin = names[i];
  free((void *)names);
  if (!twin) return TFM_OK;
  return TFM_REFUSE(error, "ducts",
                    "two trends would be named %s; rename the node or the duct that it begins with",
                    twin);
}

static bool gather_values(tfm_system *system) {
  const tfm_model *model = &system->model;
  tfm_context *in = &system->context;
  in->records = calloc(model->records.count + model->trends.count + 1, sizeof(double));
  in->signals = calloc(model->signals.count + 1, sizeof *in->signals);
  in->fields = (double **)calloc(model->fields.count + 1, sizeof *in->fields);
  system->signals =
      (tfm_signals){.count = model->signals.count,
                    .branch_end = INFINITY,
                    .sources = calloc(model->signals.count + 1, sizeof(tfm_signal_source))};
  system->warnings.list = malloc(TFM_MOST_WARNINGS * sizeof(tfm_warning));
  if (!in->records || !in->signals || !in->fields || !system->signals.sources ||
      !system->warnings.list)
    return false;
  in->trends = in->records + model->records.count;
  in->scales = in->trends + model->trends.count;
  TFM_FOR_DUCTS(own, system) {
    for (size_t i = 0; i < own->model.fields.count; i++)
      in->fields[own->first_field + i] = own->context.fields[i];
    for (size_t i = 0; i < own->signals.count; i++) {
      system->signals.sources[own->first_signal + i] = own->signals.sources[i];
      system->signals.sources[own->first_signal + i].context = &own->context;
    }
  }
  tfm_signals_read(&system->signals, in, 0);
  return true;
}

tfm_status tfm_network_list(tfm_system *system, tfm_error *error) {
  tfm_network_set_routines(&system->model, &system->subsystems->model);
  system->model.records = (tfm_table){TFM_COUNT(RECORDS), RECORDS};
  TFM_FOR_DUCTS(own, system)
    system->model.resisted &= own->model.resisted;
  if (!make_room(system, offsetof(tfm_model, unknowns), 1) ||
      !make_room(system, offsetof(tfm_model, parameters), 0) ||
      !make_room(system, offsetof(tfm_model, signals), 0) ||
      !make_room(system, offsetof(tfm_model, fields), 0) || !list_subsystems(system) ||
      !list_trends(system) || !gather_values(system))
    return TFM_NO_MEMORY(error);
  return refuse_twins(system->model.trends, error);
}

void tfm_network_unlist(tfm_system *system) {
  tfm_network *network = system->network;
  const tfm_model *model = &system->model;
  const tfm_table tables[] = {model->unknowns, model->parameters, model->signals,
                              model->fields,   model->trends,     model->budget};
  for (size_t i = 0; i < TFM_COUNT(tables); i++)
    free((void *)tables[i].rows);
  while (network->names) {
    tfm_name *name = network->names;
    network->names = name->next;
    free(name);
  }
  free(network->shares);
  free(network->owners);
  free((void *)system->context.fields);
  system->context.fields = NULL;
}
