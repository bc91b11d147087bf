#include "runtime/start/well.h"

#include "runtime/core/error.h"
#include "runtime/core/root.h"
#include "runtime/start/guess.h"

#include <stdio.h>

/* The scan goes down from the whole potential, in steps of this ratio. */
static const double RATIO = 1.4, LEAST_FRACTION = 1e-7;

static const double HIGHEST_PRESSURE = 1e10;

static const char DEAD[] =
    "the well is dead: at no rate has the reservoir the pressure that the flow needs";

enum { HALVINGS = 6, MOST_SHUT_IN_ROUNDS = 40 };

typedef struct well {
  tfm_system *system;
  double *state;
} well;

static double surplus_at(double shift, void *context) {
  const well *own = context;
  own->system->context.well.shift = shift;
  tfm_call(own->system, own->system->model.offer, own->state);
  return own->system->context.well.offered - own->system->context.well.flow;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the routine fills its ghost values */
tfm_well_point tfm_well_point_of(tfm_system *system, double *state) {
  well own = {system, state};
  const double at_highest = surplus_at(HIGHEST_PRESSURE, &own);
  const tfm_well found = system->context.well;
  const double at_vacuum = surplus_at(-found.pressure, &own);
  const double shift = at_vacuum > 0 && at_highest < 0
                           ? tfm_find_root(surplus_at, &own, -found.pressure, at_vacuum,
                                           HIGHEST_PRESSURE, at_highest)
                       : at_vacuum > 0 ? HIGHEST_PRESSURE
                                       : -found.pressure;
  return (tfm_well_point){found.fraction, found.flow, found.pressure, found.pressure + shift};
}

static tfm_status guess_at(tfm_start *start, double *state, double fraction, tfm_error *error) {
  tfm_system *system = start->system;
  tfm_forget_guess(start);
  start->duct.context.well.fraction = system->context.well.fraction = fraction;
  TFM_TRY(tfm_guess_steady_flow(start, state, error));
  tfm_set_first_state(system, state);
  return TFM_OK;
}

/* It is minus infinity where there is no guess. */
static double spare_at(tfm_start *start, double *state, double fraction) {
  if (guess_at(start, state, fraction, &(tfm_error){0}) != TFM_OK) return -INFINITY;
  const tfm_well_point point = tfm_well_point_of(start->system, state);
  return point.needed > 0 && point.available > 0 ? tfm_pressure_to_spare(point) : -INFINITY;
}

static double crossing_above(tfm_start *start, double *state, double low, double at_low) {
  double high = low * RATIO, at_high = -INFINITY;
  for (int halving = 0; halving < HALVINGS; halving++) {
    const double middle = (low + high) / 2, spare = spare_at(start, state, middle);
    if (spare > 0)
      low = middle, at_low = spare;
    else
      high = middle, at_high = spare;
  }
  return low + (high - low) * at_low / (at_low - at_high);
}

/* Says whether the reservoirs can keep up any rate. */
static bool scan(tfm_start *start, double *state) {
  double most = -INFINITY;
  start->nearest = 1;
  for (int step = 0; pow(RATIO, -step) > LEAST_FRACTION; step++) {
    const double fraction = pow(RATIO, -step), spare = spare_at(start, state, fraction);
    if (spare > 0) {
      start->nearest = crossing_above(start, state, fraction, spare);
      return true;
    }
    if (spare > most) most = spare, start->nearest = fraction;
  }
  return false;
}

static double spare_at_rest(well *own, double surface, double datum) {
  tfm_set_at_rest(own->system, own->state, surface, datum);
  return tfm_pressure_to_spare(tfm_well_point_of(own->system, own->state));
}

static double spare_under(double surface, void *context) {
  return spare_at_rest(context, surface, 0);
}

/* The cells' pressures are exact for a surface at a cell's centre, so this interpolates between the
 * two centres that are nearest to the root. */
static double level_near(well *own, double root) {
  const tfm_grid *grid = &own->system->grid;
  double below = -INFINITY, above = INFINITY;
  for (ptrdiff_t cell = 0; cell < grid->cells; cell++) {
    const double centre = grid->lowest_elevation + tfm_cell_elevation(grid, cell);
    if (centre <= root) below = fmax(below, centre);
    if (centre > root) above = fmin(above, centre);
  }
  if (!isfinite(above - below)) return root;
  const double at_below = spare_under(below, own), at_above = spare_under(above, own);
  return below + (above - below) * at_below / (at_below - at_above);
}

static double shut_outlet_pressure(well *own, double surface) {
  double datum = *tfm_case_parameter(own->system->setup, "reference_pressure");
  for (int round = 0; round < MOST_SHUT_IN_ROUNDS; round++) {
    const double spare = spare_at_rest(own, surface, datum);
    if (fabs(spare) < 1e-9 * datum) return datum;
    /* A column of gas gets heavier with its pressure, so a whole step would overshoot. */
    datum = fmax(datum + 0.8 * spare, datum / 10);
    if (!(datum > 1)) break;
  }
  return NAN;
}

tfm_shut_in tfm_shut_in_of(tfm_system *system, double *state) {
  const tfm_grid *grid = &system->grid;
  well own = {system, state};
  double lowest = INFINITY, highest = -INFINITY;
  for (ptrdiff_t cell = 0; cell < grid->cells; cell++) {
    const double centre = grid->lowest_elevation + tfm_cell_elevation(grid, cell);
    const double reach = tfm_section_at(system->setup, cell).height +
                         fabs(tfm_cell_slope(grid, cell)) * tfm_cell_length(grid, cell);
    lowest = fmin(lowest, centre - reach), highest = fmax(highest, centre + reach);
  }
  system->context.well.fraction = 0;
  tfm_shut_in shut_in = {.outlet_over_liquid = shut_outlet_pressure(&own, highest),
                         .liquid_elevation = NAN};
  shut_in.outlet_over_gas = shut_outlet_pressure(&own, lowest);
  const double if_empty = spare_under(lowest, &own), if_full = spare_under(highest, &own);
  if (if_empty > 0 && if_full < 0)
    shut_in.liquid_elevation =
        level_near(&own, tfm_find_root(spare_under, &own, lowest, if_empty, highest, if_full));
  spare_under(if_full >= 0 ? highest : if_empty <= 0 ? lowest : shut_in.liquid_elevation, &own);
  shut_in.sandface_pressure = tfm_well_point_of(system, state).available;
  return shut_in;
}

static bool is_fed_otherwise(const tfm_system *system) {
  tfm_context without_wells = system->context;
  without_wells.well.fraction = 0;
  const tfm_supply supply = tfm_supply_between(&system->model, &without_wells, -INFINITY, INFINITY);
  return supply.inlet[0] + supply.inlet[1] + supply.fittings[0] + supply.fittings[1] > 0;
}

tfm_status tfm_guess_well(tfm_start *start, double *state, tfm_error *error) {
  tfm_system *system = start->system;
  start->nearest = system->setup->well_fraction;
  if (start->nearest > 0 || scan(start, state))
    return guess_at(start, state, start->nearest, error);
  TFM_TRY(guess_at(start, state, LEAST_FRACTION, error));
  if (is_fed_otherwise(system)) {
    tfm_warn(&system->warnings, "dead_well", "%s. Only the sources feed it", DEAD);
    return TFM_OK;
  }
  start->is_dead = true;
  start->duct.context.well.fraction = 0;
  snprintf(start->note, sizeof start->note, "at rest, since the well is dead");
  tfm_warn(&system->warnings, "dead_well",
           "%s. It is taken to be at rest, with %.5g Pa at the reservoir", DEAD,
           tfm_shut_in_of(system, state).sandface_pressure);
  return TFM_OK;
}
