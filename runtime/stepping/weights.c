#include "runtime/stepping/weights.h"

#include <math.h>

/* The masses show the error of a velocity once it has moved something, so its own counts less. */
static const double VELOCITY_SHARE = 0.1;

/* Unless the case gives a tolerance, a step need not be far more exact than the grid. It may add
 * these parts of the grid's own error. */
static const double GRID_SHARE = 0.1, GRID_SHARE_OF_VELOCITY = 0.3;

/* In their place, a junction has this many times the tolerance. It holds far less than a cell, and
 * the faces beside it show any error of its pressure. */
static const double JUNCTION_SLACK = 30;

/* With less of the other fluid than this, a fluid is alone. */
static const double ALONE = 0.02;

typedef struct tolerance {
  double relative, absolute;
  bool follows_grid, flashes;
} tolerance;

/* The second difference stands for the error that the grid itself makes at a point. */
static double grid_error(const double *values, size_t count, size_t point) {
  const size_t middle = point == 0 ? 1 : point + 1 == count ? point - 1 : point;
  return fabs(values[middle - 1] - 2 * values[middle] + values[middle + 1]);
}

static void field_weights(double *weights, const double *values, size_t count, tolerance allowed) {
  tfm_tolerance_weights(weights, values, allowed.relative, allowed.absolute, count);
  for (size_t i = 0; allowed.follows_grid && i < count; i++)
    weights[i] /= 1 + weights[i] * GRID_SHARE * grid_error(values, count, i);
}

/* From 0 where these cells hold none of a fluid, to 1 where the other fluid is no longer alone. */
static double presence_of(const double *mass, size_t cells) {
  double sum = 0;
  for (size_t cell = 0; cell < cells; cell++)
    sum += fabs(mass[cell]);
  return fmin(1, sum / (ALONE * (double)cells));
}

/* A velocity's error counts by the flow that it makes, or a trace of fluid would set the step. That
 * flow has the lesser of the face's two masses, since at the end of a plug it draws on an empty
 * cell. In a fluid that is alone the error counts in full: a front there is a water hammer, and a
 * long step would overshoot its peak. A pool at its bubble point rings faintly whenever a bubble
 * dissolves, which is not worth following. */
static void velocity_weights(double *weights, const double *velocity, const double *mass,
                             const double *other_mass, size_t cells, tolerance allowed) {
  const double share = 1 + (VELOCITY_SHARE - 1) * presence_of(other_mass, cells);
  const double absolute = allowed.absolute * (allowed.flashes ? share / VELOCITY_SHARE : 1);
  for (size_t face = 0; face <= cells; face++) {
    const size_t left = face - (face > 0), right = face - (face == cells);
    const double present = fabs(fmin(mass[left], mass[right])) + 1e-6;
    double error = (allowed.relative * fabs(velocity[face]) + absolute / present) / share;
    if (allowed.follows_grid)
      error += GRID_SHARE_OF_VELOCITY * grid_error(velocity, cells + 1, face) *
               presence_of(other_mass + left, 1 + right - left);
    weights[face] = 1 / error;
  }
}

/* A duct that has been blown down holds far less than its scale of mass, which would hide errors.
 */
static double fullness_of(const tfm_system *system, const double *state) {
  const double *one = tfm_mass_field(system, state, 0), *other = tfm_mass_field(system, state, 1);
  double fullest = 0;
  for (size_t cell = 0; cell < system->layout.cells && fullest < 1; cell++)
    if (one[cell] + other[cell] > fullest) fullest = one[cell] + other[cell];
  return fullest > 0 && fullest < 1 ? fullest : 1;
}

static void subsystem_weights(const tfm_system *system, const tfm_time *time, bool follows_grid,
                              const double *state, double *weights) {
  const tfm_layout *layout = &system->layout;
  const double slack = follows_grid && system->model.ports ? JUNCTION_SLACK : 1;
  const double rtol = slack * (time->rtol > 0 ? time->rtol : 1),
               atol = time->atol > 0 ? slack * time->atol : rtol;
  const double *scales = system->context.scales;
  for (size_t i = 0; i < layout->parts[0].end; i++)
    weights[i] =
        i < layout->scalars && scales[i] > 0 ? 1 / (rtol * fabs(state[i]) + atol * scales[i]) : 0;
  for (size_t field = 0, velocities = 0; field < layout->fields; field++) {
    const tfm_span span = layout->parts[1 + field];
    const unsigned traits = tfm_unknown_field(system, field)->traits;
    tolerance allowed = {rtol, atol * scales[layout->scalars + field],
                         follows_grid && !system->model.ports, system->model.changes_phase};
    if ((traits & TFM_MASS) && !system->model.ports) allowed.absolute *= fullness_of(system, state);
    if (!(traits & TFM_VELOCITY)) {
      field_weights(weights + span.begin, state + span.begin, span.end - span.begin, allowed);
      continue;
    }
    velocity_weights(weights + span.begin, state + span.begin,
                     tfm_mass_field(system, state, velocities),
                     tfm_mass_field(system, state, 1 - velocities), layout->cells, allowed);
    velocities++;
  }
}

void tfm_error_weights(const tfm_system *system, const tfm_time *time, const double *state,
                       double *weights) {
  const bool follows_grid =
      system->model.dissipative && time->rtol > 0 && system->setup->time.rtol == 0;
  for (size_t i = 0; i < system->subsystems->begin; i++)
    weights[i] = 0;
  TFM_FOR_SUBSYSTEMS(own, system)
    subsystem_weights(own, time, follows_grid, state + own->begin, weights + own->begin);
}
