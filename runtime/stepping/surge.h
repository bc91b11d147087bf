/* The liquid that a vessel at the outlet would have to hold, if it were drained at a steady rate.
 */
#pragma once

#include "runtime/core/system.h"

typedef struct tfm_surge {
  double drain_rate;    /* m3/s; NaN for a duct without an outlet */
  double held, largest; /* m3 */
  double arrival_rate;  /* m3/s, in the last step */
  double negligible;
  double time, passed; /* when it was last told, and what had left the duct by then */
  const tfm_system *system;
  /* A derivative of the largest volume needs the turns between steps too. */
  bool between_steps;
  double last_step;
} tfm_surge;

/* The drain rate is the parameter output.drain_rate, or else the largest supply of the lower fluid.
 * `state` is the initial one, and `scratch` is as large. */
tfm_surge tfm_surge_of(tfm_system *system, double *state, double *scratch);

/* `passed` is the volume that has left by `time`. */
void tfm_surge_add(tfm_surge *surge, double time, double passed);

static inline void tfm_surge_follow(tfm_surge *surge, const double *state) {
  if (surge->drain_rate >= 0)
    tfm_surge_add(surge, state[0], tfm_liquid_delivered(surge->system, state));
}

/* Goes on from a state that no step has led to. */
static inline void tfm_surge_skip(tfm_surge *surge, const double *state) {
  surge->time = state[0], surge->passed = tfm_liquid_delivered(surge->system, state);
}
