/* A model on its grid, with all that its routines work on: all of a solver but the stepping. */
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
  tfm_warning blamed_input; /* the first key that the model has named as a cause, if any */
  bool halted;              /* it has said that the run cannot go on */
  int threads;
  double *chunk_totals;
  bool fuses_sums;
  const tfm_state_sum *sum;  /* the one that the rates are forming */
  tfm_correction correction; /* and what they leave for the next */
} tfm_system;

/* Destroy it whatever the status. It must not move. */
tfm_status tfm_system_create(const tfm_case *setup, const tfm_kernels *kernels, tfm_system *system,
                             tfm_error *error);
void tfm_system_destroy(tfm_system *system);
void tfm_system_set_threads(tfm_system *system, int most);

/* Makes room for a routine with this many totals. False without memory. */
bool tfm_system_allow_totals(tfm_system *system, int totals);

/* TFM_BAD_INPUT with the cause that the model has blamed, if it has. */
tfm_status tfm_refuse_blamed_input(const tfm_system *system, tfm_error *error);

/* Runs a routine on a state, with the signals of that state's time. */
static inline const tfm_answer *tfm_call(tfm_system *system, tfm_routine *routine, double *state) {
  system->context.state = state;
  if (system->signals.count > 0) tfm_signals_read(&system->signals, &system->context, state[0]);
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
