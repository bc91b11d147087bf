/* A duct that reservoirs feed: the rate at which it flows, or its state at rest if it cannot. */
#pragma once

#include "runtime/start/start.h"

/* One state of such a duct. Both pressures are at the first reservoir. */
typedef struct tfm_well_point {
  double fraction;  /* see tfm_well */
  double mass_flow; /* from all reservoirs */
  double needed;    /* the pressure that the duct has */
  double available; /* the one at which the reservoirs give that flow */
} tfm_well_point;

/* At rest, with no flow from the reservoirs. A pressure that would not be above zero is NaN. */
typedef struct tfm_shut_in {
  double sandface_pressure;
  double outlet_over_liquid, outlet_over_gas; /* with the outlet shut, and one fluid in the duct */
  double liquid_elevation; /* with the outlet open; NaN unless a level balances the reservoirs */
} tfm_shut_in;

tfm_well_point tfm_well_point_of(tfm_system *system, double *state);

static inline double tfm_pressure_to_spare(tfm_well_point point) {
  return point.available - point.needed;
}

/* Guesses the steady flow at the highest rate that the reservoirs can keep up. Without one, it
 * sets the start's `is_dead` and leaves the fluids at rest. The start's `nearest` is that rate, or
 * else the one that lacks the least pressure. */
tfm_status tfm_guess_well(tfm_start *start, double *state, tfm_error *error);

/* Leaves the state at rest, with the outlet open. */
tfm_shut_in tfm_shut_in_of(tfm_system *system, double *state);
