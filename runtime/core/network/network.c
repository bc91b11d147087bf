/* Makes a network's subsystems, and finds what joins them. */
#include "runtime/core/network/network.h"

#include "runtime/core/error.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

tfm_status tfm_in_duct(const tfm_system *own, tfm_status status, tfm_error *error) {
  if (status == TFM_OK || status == TFM_MACHINE_FAULT || !own->name) return status;
  char key[2 * sizeof error->key];
  snprintf(key, sizeof key, "ducts.%s.%s", own->name, error->key);
  tfm_error_set(error, error->key[0] ? key : "", "in the duct %s, %s", own->name, error->message);
  return status;
}

/* The case language has checked far more. This guards a C program's own struct. */
static tfm_status check_case(const tfm_case *setup, const tfm_kernels *kernels, size_t junctions,
                             tfm_error *error) {
  size_t cells = 0;
  for (const tfm_named_duct *duct = setup->ducts; duct < setup->ducts + setup->duct_count; duct++) {
    if (duct->from >= setup->node_count || duct->to >= setup->node_count)
      return TFM_REFUSE(error, "ducts", "the duct %s names a node that is not there", duct->name);
    const tfm_model *model = kernels->parts[duct->kernels]->model;
    const size_t nodes[] = {duct->from, duct->to};
    for (int side = 0; side < 2; side++)
      if (!model->deliver ||
          (setup->nodes[nodes[side]].volume > 0) != ((model->end_traits[side] & TFM_JOINS) != 0))
        return TFM_REFUSE(error, "ducts",
                          "the kernels of the duct %s were not generated for its nodes",
                          duct->name);
    cells += duct->setup->cells;
  }
  if (cells != setup->cells)
    return TFM_REFUSE(error, "cells", "a network's cells must be the %zu of its ducts", cells);
  if (junctions != (setup->junctions ? setup->junctions->cells : 0))
    return TFM_REFUSE(error, "nodes", "the junctions' case needs a cell for each of the %zu",
                      junctions);
  return TFM_OK;
}

static double lowest_elevation(const tfm_case *setup) {
  double lowest = INFINITY;
  for (size_t duct = 0; duct < setup->duct_count; duct++) {
    const tfm_route *route = &setup->ducts[duct].setup->route;
    for (size_t point = 0; point < route->count; point++)
      lowest = fmin(lowest, route->elevations[point]);
  }
  return lowest;
}

static bool complete_case(tfm_link *link, const tfm_case *own, const tfm_case *whole) {
  link->setup = *own;
  link->setup.time = whole->time;
  link->setup.array_count += whole->array_count;
  link->setup.arrays = link->arrays = calloc(link->setup.array_count + 1, sizeof *link->arrays);
  for (size_t i = 0; link->arrays && i < link->setup.array_count; i++)
    link->arrays[i] = i < own->array_count ? own->arrays[i] : whole->arrays[i - own->array_count];
  return link->arrays;
}

enum { MOST_SHARED_FITS = 16 };

/* Pipes of any size have the same fit. One copy of it stays in the cache, and thousands would not.
 */
static void share_fit(tfm_section *section, const tfm_section **known) {
  for (size_t i = 0; section->piece_count > 0 && i < MOST_SHARED_FITS; i++) {
    if (!known[i]) known[i] = section;
    /* NOLINTNEXTLINE(*-memory-comparison): the same bits are what is wanted */
    if (known[i]->piece_count != section->piece_count ||
        memcmp(known[i]->pieces, section->pieces, section->piece_count * sizeof(tfm_fit_piece)) !=
            0)
      continue;
    section->pieces = known[i]->pieces;
    return;
  }
}

static tfm_status create_subsystems(const tfm_kernels *kernels, tfm_system *system,
                                    tfm_error *error) {
  const tfm_case *setup = system->setup;
  tfm_network *network = system->network;
  const double lowest = lowest_elevation(setup);
  const tfm_section *fits[MOST_SHARED_FITS] = {0};
  for (size_t i = 0; i < setup->duct_count + (setup->junctions != NULL); i++) {
    const tfm_named_duct *duct = i < setup->duct_count ? setup->ducts + i : NULL;
    tfm_link *link = network->links + i;
    tfm_system *own = system->subsystems + system->subsystem_count++;
    if (!complete_case(link, duct ? duct->setup : setup->junctions, setup))
      return TFM_NO_MEMORY(error);
    share_fit(&link->setup.section, fits);
    *own = (tfm_system){.setup = &link->setup, .whole = system, .name = duct ? duct->name : NULL};
    const tfm_kernels *part = kernels->parts[duct ? duct->kernels : kernels->part_count - 1];
    TFM_TRY(tfm_in_duct(
        own, tfm_subsystem_create(part, &link->joint, duct ? lowest : 0, own, error), error));
    own->threads = 1;
    if (!duct) network->junctions = own;
  }
  return TFM_OK;
}

static bool lay_out(tfm_system *system) {
  tfm_layout *layout = &system->layout;
  *layout = (tfm_layout){.cells = system->setup->cells, .scalars = 1, .size = TFM_BLOCK};
  TFM_FOR_SUBSYSTEMS(own, system)
    layout->fields += 1 + own->layout.fields;
  tfm_span *part = layout->parts = calloc(1 + layout->fields, sizeof *part);
  if (!part) return false;
  *part++ = (tfm_span){0, TFM_BLOCK};
  size_t points = 0;
  TFM_FOR_SUBSYSTEMS(own, system) {
    own->begin = layout->size;
    own->first_point = points;
    for (size_t i = 0; i <= own->layout.fields; i++)
      *part++ = (tfm_span){own->begin + own->layout.parts[i].begin,
                           own->begin + own->layout.parts[i].end};
    layout->size += own->layout.size + TFM_PADDING;
    layout->values += own->layout.values;
    points += own->layout.cells + 2;
  }
  return true;
}

/* `numbers` has each node's among the junctions, or -1. */
static bool list_ends(tfm_system *system, const ptrdiff_t *numbers) {
  tfm_network *network = system->network;
  size_t *first = network->first_ends = calloc(network->junction_count + 2, sizeof(size_t));
  network->ends = calloc(2 * network->duct_count, sizeof *network->ends);
  if (!first || !network->ends) return false;
  for (size_t duct = 0; duct < network->duct_count; duct++) {
    ptrdiff_t *junctions = network->links[duct].junctions;
    junctions[0] = numbers[system->setup->ducts[duct].from];
    junctions[1] = numbers[system->setup->ducts[duct].to];
    for (int side = 0; side < 2; side++)
      if (junctions[side] >= 0) first[junctions[side] + 2]++;
  }
  for (size_t junction = 0; junction < network->junction_count; junction++)
    first[junction + 2] += first[junction + 1];
  for (size_t duct = 0; duct < network->duct_count; duct++)
    for (int side = 0; side < 2; side++) {
      const ptrdiff_t junction = network->links[duct].junctions[side];
      if (junction >= 0) network->ends[first[junction + 1]++] = (tfm_duct_end){duct, side};
    }
  return true;
}

static void join_end(tfm_system *system, size_t duct, int side) {
  const tfm_network *network = system->network;
  const tfm_model *model = &system->subsystems[duct].model;
  tfm_link *link = network->links + duct;
  const size_t junction = (size_t)link->junctions[side];
  for (size_t port = 0; port < network->junctions->model.fields.count; port++)
    link->inputs[link->input_count++] =
        (tfm_input){(size_t)model->first_ports[side] + port, link->junctions[side], port};
  for (size_t amount = 0; amount < network->amounts; amount++) {
    const double weight = 1 / (tfm_node_of(system, junction)->volume *
                               network->junctions->context.joint->units[amount]);
    link->counters[link->counter_count++] = (tfm_counter){
        (size_t)model->passed[side][amount], junction, amount, side ? weight : -weight};
    if (model->supplied[side])
      link->counters[link->counter_count++] =
          (tfm_counter){(size_t)model->supplied[side][amount], junction, amount, weight};
  }
}

static bool join_ducts(tfm_system *system) {
  const tfm_network *network = system->network;
  const size_t ports = network->junctions ? network->junctions->model.fields.count : 0;
  for (size_t duct = 0; duct < network->duct_count; duct++) {
    tfm_link *link = network->links + duct;
    link->inputs = calloc(2 * ports + system->subsystems[duct].layout.scalars, sizeof(tfm_input));
    link->counters = calloc(4 * network->amounts + 1, sizeof(tfm_counter));
    if (!link->inputs || !link->counters) return false;
    for (int side = 0; network->junctions && side < 2; side++)
      if (link->junctions[side] >= 0) join_end(system, duct, side);
  }
  return true;
}

static ptrdiff_t scalar_named(const tfm_system *system, size_t duct, const char *name) {
  if (duct >= system->network->duct_count) return -1;
  const tfm_system *own = system->subsystems + duct;
  return tfm_row_named((tfm_table){own->layout.scalars, own->model.unknowns.rows}, name);
}

static tfm_status add_wire(tfm_system *system, const tfm_wire *wire, const ptrdiff_t *numbers,
                           tfm_error *error) {
  const tfm_network *network = system->network;
  const ptrdiff_t junction =
      wire->from_node && wire->from < system->setup->node_count ? numbers[wire->from] : -1;
  const ptrdiff_t slot = scalar_named(system, wire->to, wire->to_name);
  const ptrdiff_t source = junction >= 0 && network->junctions
                               ? tfm_row_named(network->junctions->model.fields, wire->from_name)
                           : wire->from_node ? -1
                                             : scalar_named(system, wire->from, wire->from_name);
  tfm_link *link = network->links + wire->to;
  bool is_free = slot >= 0 && source >= 0;
  for (size_t i = 0; is_free && i < link->input_count; i++)
    is_free = link->inputs[i].slot != (size_t)slot;
  if (!is_free)
    return TFM_REFUSE(error, "", "no wire can lead from %s to %s", wire->from_name, wire->to_name);
  link->inputs[link->input_count++] =
      (tfm_input){(size_t)slot, junction,
                  (size_t)source + (junction >= 0 ? 0 : system->subsystems[wire->from].begin)};
  return TFM_OK;
}

/* A junction's unknown has the scale of the ducts' of the same name, or else 1. */
static void scale_junctions(const tfm_system *system) {
  const tfm_system *junctions = system->network->junctions, *duct = system->subsystems;
  for (size_t row = junctions->layout.scalars; row < junctions->model.unknowns.count; row++) {
    const ptrdiff_t same =
        tfm_row_named(duct->model.unknowns, junctions->model.unknowns.rows[row].name);
    junctions->context.scales[row] = same >= 0 ? duct->context.scales[same] : 1;
  }
}

static tfm_status connect(tfm_system *system, const ptrdiff_t *numbers, tfm_error *error) {
  tfm_network *network = system->network;
  if (network->junctions) {
    network->amounts = network->junctions->layout.fields;
    scale_junctions(system);
  }
  if (!lay_out(system) || !list_ends(system, numbers) || !join_ducts(system))
    return TFM_NO_MEMORY(error);
  for (size_t i = 0; i < system->setup->wire_count; i++)
    TFM_TRY(add_wire(system, system->setup->wires + i, numbers, error));
  return TFM_OK;
}

tfm_status tfm_network_create(const tfm_kernels *kernels, tfm_system *system, tfm_error *error) {
  const tfm_case *setup = system->setup;
  tfm_network *network = system->network = calloc(1, sizeof *network);
  if (!network) return TFM_NO_MEMORY(error);
  system->subsystem_count = 0;
  system->subsystems = calloc(setup->duct_count + 1, sizeof(tfm_system));
  network->links = calloc(setup->duct_count + 1, sizeof(tfm_link));
  /* The second half is each node's number among the junctions. */
  network->nodes = calloc(2 * setup->node_count + 1, sizeof(size_t));
  if (!system->subsystems || !network->links || !network->nodes) return TFM_NO_MEMORY(error);
  ptrdiff_t *numbers = (ptrdiff_t *)network->nodes + setup->node_count;
  network->duct_count = setup->duct_count;
  for (size_t node = 0; node < setup->node_count; node++) {
    numbers[node] = setup->nodes[node].volume > 0 ? (ptrdiff_t)network->junction_count : -1;
    if (numbers[node] >= 0) network->nodes[network->junction_count++] = node;
  }
  TFM_TRY(check_case(setup, kernels, network->junction_count, error));
  TFM_TRY(create_subsystems(kernels, system, error));
  TFM_TRY(connect(system, numbers, error));
  system->context = (tfm_context){.kernels = kernels, .step = INFINITY};
  system->threads = 1;
  return tfm_network_list(system, error);
}

void tfm_network_destroy(tfm_system *system) {
  tfm_network *network = system->network;
  tfm_network_unlist(system);
  for (size_t i = 0; i < system->subsystem_count; i++) {
    tfm_system_destroy(system->subsystems + i);
    free(network->links[i].arrays);
    free(network->links[i].inputs);
    free(network->links[i].counters);
  }
  free(system->subsystems);
  free(network->links);
  free(network->nodes);
  free(network->first_ends);
  free(network->ends);
  free(network);
}
