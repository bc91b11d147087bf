/* A model on its grid, with all that its routines work on: all of a solver but the stepping. A
 * network is a system too, and has subsystems. A single duct is its own only one. */
#pragma once

#include "runtime/core/grid.h"
#include "runtime/core/model.h"
#include "runtime/core/signals.h"
#include "runtime/core/vector.h"
#include "runtime/core/warnings.h"

typedef struct tfm_system {
  tfm_context context; /* first, so that the services find the system */
  const tfm_case *setup;
  tfm_model model;
  tfm_grid grid;
  tfm_layout layout;
  tfm_signals signals;
  tfm_warnings warnings;
  tfm_warning blamed_input;    /* the first key that the model has named as a cause, if any */
  bool halted;                 /* it has said that the run cannot go on */
  int threads, duct_threads;   /* over one duct's cells, and over a network's ducts */
  bool on_threads, has_report; /* of a network and of a duct: see network/threads.h */
  double *chunk_totals;
  double liquid_per_count; /* see tfm_supply */
  bool fuses_sums;
  const tfm_state_sum *sum;  /* the one that the rates are forming */
  tfm_correction correction; /* and what they leave for the next */

  struct tfm_network *network; /* NULL unless this is one */
  struct tfm_system *subsystems;
  size_t subsystem_count;
  /* Of a subsystem in a network: that network, a duct's name, and where its own begin in the state,
   * in a list of every cell and face, and in the model's tables. */
  struct tfm_system *whole;
  const char *name;
  size_t begin, first_point, first_signal, first_field;
} tfm_system;

static inline size_t tfm_duct_count(const tfm_system *system) {
  return system->network ? system->setup->duct_count : 1;
}

/* The ducts come first among the subsystems. */
/* NOLINTBEGIN(bugprone-macro-parentheses): an argument is declared */
#define TFM_FOR_FIRST(own, system, count)                                                          \
  for (tfm_system *own = (system)->subsystems; (own) < (system)->subsystems + (count); (own)++)
/* NOLINTEND(bugprone-macro-parentheses) */
#define TFM_FOR_SUBSYSTEMS(own, system) TFM_FOR_FIRST(own, system, (system)->subsystem_count)
#define TFM_FOR_DUCTS(own, system) TFM_FOR_FIRST(own, system, tfm_duct_count(system))

/* Destroy it whatever the status. It must not move. */
tfm_status tfm_system_create(const tfm_case *setup, const tfm_kernels *kernels, tfm_system *system,
                             tfm_error *error);
void tfm_system_destroy(tfm_system *system);
void tfm_system_set_threads(tfm_system *system, int most);

/* For a system that has its `setup` and its place in a network. Its elevations count from `datum`.
 */
tfm_status tfm_subsystem_create(const tfm_kernels *kernels, tfm_joint *joint, double datum,
                                tfm_system *system, tfm_error *error);

/* A warning of the system's own. A subsystem's goes to the network, and names its duct. */
void tfm_system_warn(tfm_system *system, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The volume of the lower fluid that has left by the outlets, as a state counts it. */
double tfm_liquid_delivered(const tfm_system *system, const double *state);

/* Makes room for a routine with this many totals. False without memory. */
bool tfm_system_allow_totals(tfm_system *system, int totals);

/* TFM_BAD_INPUT with the cause that the model has blamed, if it has. */
tfm_status tfm_refuse_blamed_input(const tfm_system *system, tfm_error *error);

/* Gives the context a state, and the signals of that state's time. */
static inline void tfm_take_state(tfm_system *system, double *state) {
  system->context.state = state;
  if (system->signals.count > 0) tfm_signals_read(&system->signals, &system->context, state[0]);
}

static inline const tfm_answer *tfm_call(tfm_system *system, tfm_routine *routine, double *state) {
  tfm_take_state(system, state);
  routine(&system->context);
  return &system->context.answer;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the routine writes it */
static inline void tfm_rates(tfm_system *system, double *state, double *rate) {
  system->context.rate = rate;
  tfm_call(system, system->model.rates, state);
}

/* The energy less what its budget says. */
static inline double tfm_budget_residual(tfm_system *system, double *state) {
  system->context.earlier = state;
  return tfm_call(system, system->model.balance, state)->residual;
}

/* If the model can. It takes 128 cells or more, and a large grid does so by itself. */
void tfm_system_fuse_sums(tfm_system *system);

/* tfm_rates where the system `fuses_sums`, for a sum that has its scalars alone. Gives what the
 * rates still lack. */
tfm_correction tfm_rates_of_sum(tfm_system *system, const tfm_state_sum *sum, double *rate);

/* The row of a field among the unknowns. */
static inline const tfm_quantity *tfm_unknown_field(const tfm_system *system, size_t field) {
  return system->model.unknowns.rows + system->layout.scalars + field;
}

/* The scaled mass of the nth fluid, counted from 0. Where the model `changes_phase`, `state` must
 * be that of the last call. */
static inline const double *tfm_mass_field(const tfm_system *system, const double *state,
                                           size_t nth) {
  if (system->model.changes_phase) return system->context.scratch[system->model.mass_arrays[nth]];
  size_t field = 0;
  while (!(tfm_unknown_field(system, field)->traits & TFM_MASS) || nth-- > 0)
    field++;
  return state + system->layout.parts[1 + field].begin;
}
