/* From a case's initial fields to a state. */
#ifndef TFM_START_H
#define TFM_START_H

#include "runtime/core/system.h"
#include "runtime/uniform/uniform.h"

typedef struct tfm_start {
  tfm_system *system;
  tfm_duct duct;            /* at the inlet's slope, or the route's mean */
  tfm_flow equilibrium;     /* that a steady start took there */
  double *drops;            /* of the pressure, that it has guessed for each face's fittings */
  bool runs_full;           /* a liquid that flows alone is to fill the duct, even downhill */
  char note[TFM_NOTE_SIZE]; /* which says so, or is empty */
} tfm_start;

/* Sets a state of zeros to the case's initial one: without a wave, and not yet steady over terrain.
 * End the start whatever the status. */
tfm_status tfm_start_begin(tfm_start *start, tfm_system *system, double *state, tfm_error *error);
/* Guesses again, with the duct full, where a liquid that flows alone was given a free surface.
 * Where a gas flows alone, a source's liquid is taken to fall back to the inlet. False if the start
 * was of neither kind. */
bool tfm_start_fill(tfm_start *start, double *state);
tfm_status tfm_start_add_wave(tfm_start *start, double *state, tfm_error *error);
void tfm_start_end(tfm_start *start);

/* One of the inflow's signals at t = 0, towards rising s. */
double tfm_first_inflow(const tfm_system *system, const char *name);

/* The initial state at its mean, or at the inflow: what the analyses take a case to mean. */
typedef struct tfm_base_flow {
  tfm_duct duct;
  tfm_flow flow;
  bool uniform;                        /* the case really is like this all along */
  double signals[TFM_MOST_PARAMETERS]; /* at t = 0, by the model's rows */
} tfm_base_flow;

/* With an inflow, the flows are the inflow's at t = 0. With a steady start, the hold-up is that of
 * the chosen equilibrium. Needs no valid time step. Refuses a case that no uniform flow can stand
 * for. */
tfm_status tfm_base_flow_of(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_base_flow *base_flow, tfm_error *error);

#endif
