#include "runtime/studies/sensitivity/cycles.h"

#include <math.h>
#include <string.h>

static const double LEAST_SWING = 0.005; /* of the content */
static const double LASTING = 0.9;       /* of the swing a period before */

/* A swing that signals drive keeps its phase, so perturbed runs stay beside it. In a cycle of its
 * own they drift apart, by more than this since it began. */
static const double DRIFTING = 1.5;

double tfm_mean_layer(const tfm_system *system, const double *state) {
  double sum = 0;
  TFM_FOR_DUCTS(own, system) {
    size_t field = own->layout.fields - 1;
    while (field > 0 && !(tfm_unknown_field(own, field)->traits & (TFM_MASS | TFM_FRACTION)))
      field--;
    const double *values = state + own->begin + own->layout.parts[1 + field].begin;
    for (size_t cell = 0; cell < own->layout.cells; cell++)
      sum += fabs(values[cell]);
  }
  return sum / (double)system->setup->cells;
}

static double sum_of_signals(const tfm_system *system) {
  double sum = 0;
  for (size_t i = 0; i < system->signals.count; i++)
    if (!isnan(system->context.signals[i].value)) sum += system->context.signals[i].value;
  return sum;
}

static void add_turn(tfm_cycles *cycles) {
  tfm_turn *turns = cycles->turns;
  memmove(turns + 1, turns, (TFM_KEPT_TURNS - 1) * sizeof *turns);
  turns[0] = cycles->extreme;
  turns[0].separation = cycles->separation;
  cycles->separation = 0;
  /* The first turn is only the start. */
  if (++cycles->turn_count <= TFM_KEPT_TURNS) return;
  const double separation = fmax(turns[0].separation, turns[1].separation);
  if (cycles->first_separation == 0) cycles->first_separation = separation;
  const bool lasts = fabs(turns[0].content - turns[1].content) >=
                     LASTING * fabs(turns[2].content - turns[3].content);
  const bool is_undriven =
      turns[0].signals == turns[1].signals && turns[1].signals == turns[2].signals;
  if (lasts && (is_undriven || separation > DRIFTING * cycles->first_separation))
    cycles->period = turns[0].time - turns[2].time, cycles->last_time = turns[0].time;
}

void tfm_cycles_follow(tfm_cycles *cycles, const tfm_system *system, const double *state,
                       double separation) {
  const tfm_turn now = {state[0], tfm_mean_layer(system, state), sum_of_signals(system), 0};
  if (state[0] == 0) cycles->extreme = now;
  cycles->separation = fmax(cycles->separation, separation);
  const double change = now.content - cycles->extreme.content;
  if (change * cycles->direction <= 0) {
    if (!(fabs(change) > LEAST_SWING * cycles->extreme.content)) return;
    add_turn(cycles);
    cycles->direction = copysign(1, change);
  }
  cycles->extreme = now;
}
