/* A network's system. Its subsystems are the ducts, and after those the junctions, and its state is
 * the time and then each of theirs. Its model lists their tables, and its routines call theirs. */
#pragma once

#include "runtime/core/system.h"

/* An unknown of a duct that takes a junction's port, or else the value of another duct's. */
typedef struct tfm_input {
  size_t slot;        /* in the duct's own state */
  ptrdiff_t junction; /* or -1 */
  size_t source;      /* the port, or the index in the whole state */
} tfm_input;

/* An unknown of a duct that counts an amount which a junction gains or loses. */
typedef struct tfm_counter {
  size_t slot, junction, amount;
  double weight; /* the change of the junction's unknown for each unit of it */
} tfm_counter;

typedef struct tfm_link {
  tfm_case setup;
  tfm_named_array *arrays;
  tfm_joint joint;
  ptrdiff_t junctions[2]; /* at its ends, or -1 */
  size_t input_count, counter_count;
  tfm_input *inputs;
  tfm_counter *counters;
} tfm_link;

typedef struct tfm_duct_end {
  size_t duct;
  int side;
} tfm_duct_end;

/* A trend of the network that takes in one of a subsystem's. */
typedef struct tfm_share {
  size_t trend;
  const double *value;
} tfm_share;

/* The duct or the node that a trend is of. Both are NULL for one of the whole system. */
typedef struct tfm_trend_owner {
  const char *name;
  const tfm_system *duct;
} tfm_trend_owner;

typedef struct tfm_network {
  size_t duct_count, junction_count, amounts;
  tfm_system *junctions; /* NULL if there is none */
  tfm_link *links;       /* one a subsystem */
  size_t *nodes;         /* of the junctions */
  /* The ends at junction j are those from first_ends[j] up to the next junction's first. */
  size_t *first_ends;
  tfm_duct_end *ends;
  /* What the model's tables hold. */
  tfm_share *shares;
  size_t share_count, first_node_trend;
  struct tfm_name *names;
  tfm_trend_owner *owners;
} tfm_network;

/* Is called by tfm_system_create, and the next by tfm_system_destroy. */
tfm_status tfm_network_create(const tfm_kernels *kernels, tfm_system *system, tfm_error *error);
void tfm_network_destroy(tfm_system *system);

/* Gives the system its model: first the tables, and then the routines. */
tfm_status tfm_network_list(tfm_system *system, tfm_error *error);
void tfm_network_unlist(tfm_system *system);
void tfm_network_set_routines(tfm_model *model, const tfm_model *of_duct);

/* The network's own records and trends come first in their tables. */
enum {
  TFM_INITIAL_ENERGY,
  TFM_LARGEST_ENERGY,
  TFM_WORST_BUDGET,
  TFM_WORST_MASS,
  TFM_WORST_VOLUME,
  TFM_INITIAL_MASSES
};
enum {
  TFM_TIME_TREND,
  TFM_DRIFT_TREND,
  TFM_BUDGET_TREND,
  TFM_MASS_TREND,
  TFM_DELIVERED_TREND,
  TFM_OWN_TRENDS
};

/* Has a subsystem work on its part of what the whole context holds. */
tfm_context *tfm_enter(const tfm_system *system, tfm_system *own);

/* Gives every duct its inputs, from the context's state. */
void tfm_fill_inputs(tfm_system *system);

/* Where an unknown of a junction lies in the whole state. */
static inline size_t tfm_junction_index(const tfm_network *network, size_t junction,
                                        size_t amount) {
  return network->junctions->begin + network->junctions->layout.parts[1 + amount].begin + junction;
}

/* Sets the junctions' part of `values` to what the ducts' counters in it make. */
void tfm_sum_counters(const tfm_system *system, double *values);

static inline const tfm_node *tfm_node_of(const tfm_system *system, size_t junction) {
  return system->setup->nodes + system->network->nodes[junction];
}

static inline tfm_trend_owner tfm_owner_of_trend(const tfm_system *system, size_t row) {
  return system->network ? system->network->owners[row] : (tfm_trend_owner){0};
}

/* Passes on a status. The error then says which duct it is about. */
tfm_status tfm_in_duct(const tfm_system *own, tfm_status status, tfm_error *error);
