/* From a case's initial fields to a state. */
#pragma once

#include "runtime/core/system.h"
#include "runtime/uniform/uniform.h"

typedef struct tfm_start {
  tfm_system *system;
  tfm_duct duct;        /* see tfm_inlet_duct */
  tfm_flow equilibrium; /* that a steady start took there */
  double *drops;        /* of the pressure, that it has guessed for each face's fittings */
  bool runs_full;       /* a liquid that flows alone is to fill the duct, even downhill */
  bool is_dead;         /* no reservoir can feed it, so a steady start is at rest */
  double nearest;       /* see tfm_guess_well */
  /* Of a duct in a network. The guess of its steady flow goes from the end at its joint's anchor.
   */
  double end_pressures[2];  /* the one at that end is given, and the guess sets the other */
  double still_holdup;      /* of the junction there, for a duct without a flow */
  char note[TFM_NOTE_SIZE]; /* which says how it began, or is empty */
} tfm_start;

/* Sets a state of zeros to the case's initial one: without a wave, and not yet steady over terrain.
 * End the start whatever the status. */
tfm_status tfm_start_begin(tfm_start *start, tfm_system *system, double *state, tfm_error *error);

/* The parts of that for a subsystem. The first sets no state, and the second only the primitives,
 * from the case's fields. The last makes their pressure hydrostatic. */
tfm_status tfm_start_open(tfm_start *start, tfm_system *system, tfm_error *error);
tfm_status tfm_take_given_fields(tfm_system *system, double *state, tfm_error *error);
void tfm_make_hydrostatic(tfm_system *system, double *state);

/* Gives the state's inputs the start's `end_pressures`, at the ends that open into junctions. */
void tfm_set_end_pressures(const tfm_start *start, double *state);

/* +1 for a feed at the left end, -1 for one at the right, and 0 without one. */
static inline int tfm_direction_of(const tfm_system *system) {
  const int own = tfm_feed_direction(&system->model);
  return own || !system->context.joint ? own : (int)system->context.joint->direction;
}

/* Makes the state from the context's primitives. */
void tfm_set_first_state(tfm_system *system, double *state);

/* Makes a state at rest, with the lower fluid up to this elevation. The pressure is hydrostatic,
 * from a `datum` as in tfm_primitives. */
void tfm_set_at_rest(tfm_system *system, double *state, double surface, double datum);

/* A second guess for a steady start that is fed one fluid alone. A liquid is now taken to fill the
 * duct, with no free surface. With a gas, liquid from further along is taken to fall back to the
 * inlet. False if there is no such second guess. */
bool tfm_start_guess_full(tfm_start *start, double *state);

tfm_status tfm_start_add_wave(tfm_start *start, double *state, tfm_error *error);
void tfm_start_end(tfm_start *start);

typedef tfm_status tfm_start_reader(tfm_start *start, double *state, void *context,
                                    tfm_error *error);

/* Begins a start on a system of its own, and lends it to `read`. */
tfm_status tfm_read_start(const tfm_case *setup, const tfm_kernels *kernels, tfm_start_reader *read,
                          void *context, tfm_error *error);

/* A straight duct with the inlet's slope, or else the route's mean. */
tfm_duct tfm_inlet_duct(const tfm_system *system);

/* The inlet's flows at t = 0, towards rising s. It has no hold-up. */
tfm_flow tfm_inlet_flow(tfm_system *system);

bool tfm_is_straight(const tfm_grid *grid);
