/* Sees whether a run swings by itself, from the turns of its content of liquid. */
#pragma once

#include "runtime/core/system.h"

/* Where the content has stopped rising or falling. */
typedef struct tfm_turn {
  double time, content;
  double signals;    /* a sum of them, which shows whether any has changed */
  double separation; /* the widest since the turn before */
} tfm_turn;

enum { TFM_KEPT_TURNS = 4 };

/* All zero at first. */
typedef struct tfm_cycles {
  double period, last_time; /* of the last cycle; both are 0 if there has been none */
  size_t turn_count;
  tfm_turn turns[TFM_KEPT_TURNS], extreme; /* the latest first, and the one in the making */
  double direction, separation, first_separation;
} tfm_cycles;

/* The mean size of the lower fluid's unknown in a state, or in a difference of two. */
double tfm_mean_layer(const tfm_system *system, const double *state);

/* After each step. `separation` is that mean for the perturbed state that is furthest away. */
void tfm_cycles_follow(tfm_cycles *cycles, const tfm_system *system, const double *state,
                       double separation);

static inline bool tfm_still_cycles(const tfm_cycles *cycles, double time) {
  return cycles->period > 0 && time - cycles->last_time < 1.5 * cycles->period;
}
