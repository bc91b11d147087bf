#include "runtime/start/start.h"

#include "runtime/core/error.h"
#include "runtime/core/level.h"
#include "runtime/start/earlier_masses.h"
#include "runtime/start/guess.h"
#include "runtime/start/well.h"

#include <stdlib.h>
#include <string.h>

static double holdup_under(const tfm_system *system, ptrdiff_t cell, double surface) {
  const tfm_section section = tfm_section_at(system->setup, cell);
  const double height = section.height, slope = tfm_cell_slope(&system->grid, cell);
  const double above_centre =
      surface - system->grid.lowest_elevation - tfm_cell_elevation(&system->grid, cell);
  const double level =
      height / 2 + (above_centre == 0 ? 0 : above_centre / sqrt(1 - slope * slope));
  return tfm_holdup_at(&section, level);
}

static tfm_status set_given_fields(tfm_system *system, tfm_error *error) {
  const tfm_initial *initial = &system->setup->initial;
  tfm_primitives *first = &system->context.primitives;
  const bool by_surface = initial->interface_elevation.given;
  const char *key = by_surface ? "initial.interface_elevation" : "initial.holdup";
  for (ptrdiff_t cell = 0; cell < system->grid.cells; cell++) {
    const double value = first->holdup[cell] =
        by_surface
            ? holdup_under(system, cell, tfm_profile_value(&initial->interface_elevation, cell))
            : tfm_profile_value(&initial->holdup, cell);
    if (!(value >= 0 && value <= 1))
      return TFM_REFUSE(error, key, "%s is %g at s = %.4g m; it must lie between 0 and 1", key,
                        value, tfm_cell_place(&system->grid, cell));
    if ((value == 0 || value == 1) && !system->model.dissipative)
      return TFM_REFUSE(error, key,
                        "%s leaves the duct %s at s = %.4g m. Set scheme.advection = \"limited\" "
                        "for flows with dry or full stretches",
                        key, value == 0 ? "dry" : "full", tfm_cell_place(&system->grid, cell));
  }
  for (ptrdiff_t face = 0; face <= system->grid.cells; face++) {
    first->upper[face] = tfm_profile_value(&initial->u_upper, face);
    first->lower[face] = tfm_profile_value(&initial->u_lower, face);
  }
  return TFM_OK;
}

static ptrdiff_t inlet_cell(const tfm_system *system) {
  return tfm_feed_direction(&system->model) < 0 ? system->grid.cells - 1 : 0;
}

tfm_flow tfm_inlet_flow(tfm_system *system) {
  const tfm_supply supply = tfm_supply_between(&system->model, &system->context, 0, 0);
  const int direction = tfm_direction_of(system);
  return (tfm_flow){0, direction * supply.inlet[0], direction * supply.inlet[1]};
}

bool tfm_is_straight(const tfm_grid *grid) {
  for (ptrdiff_t cell = 1; !grid->level && cell < grid->cells; cell++)
    if (fabs(tfm_cell_slope(grid, cell) - tfm_cell_slope(grid, 0)) >= 1e-12) return false;
  return true;
}

static void set_pressure(tfm_system *system) {
  const tfm_case *setup = system->setup;
  tfm_primitives *first = &system->context.primitives;
  const double reference = *tfm_case_parameter(setup, "reference_pressure");
  for (ptrdiff_t cell = 0; cell < system->grid.cells; cell++)
    first->pressure[cell] = setup->initial_pressure.given
                                ? tfm_profile_value(&setup->initial_pressure, cell)
                                : reference;
  first->datum = setup->initial_pressure.constant;
}

void tfm_make_hydrostatic(tfm_system *system, double *state) {
  enum { MOST_ROUNDS = 60 };
  double last = INFINITY;
  for (int round = 0; round < MOST_ROUNDS; round++) {
    tfm_call(system, system->model.start, state);
    const double change = tfm_call(system, system->model.hydrostatic, state)->residual;
    if (!(change > 1e-16) || (change < 1e-9 && change >= last)) break;
    last = change;
  }
}

void tfm_set_first_state(tfm_system *system, double *state) {
  enum { LONGEST_CHAIN = 8 };
  tfm_call(system, system->model.start, state);
  for (int link = 0; system->model.sense && link < LONGEST_CHAIN; link++)
    tfm_call(system, system->model.sense, state);
}

/* Unlike `holdup_under`, this changes gradually as the surface passes through a steep cell. */
static double part_under(const tfm_system *system, ptrdiff_t cell, double surface) {
  const tfm_grid *grid = &system->grid;
  const double rise = fabs(tfm_cell_slope(grid, cell)) * tfm_cell_length(grid, cell);
  if (rise <= tfm_section_at(system->setup, cell).height)
    return holdup_under(system, cell, surface);
  const double above_centre = surface - grid->lowest_elevation - tfm_cell_elevation(grid, cell);
  return fmax(0, fmin(0.5 + above_centre / rise, 1));
}

void tfm_set_at_rest(tfm_system *system, double *state, double surface, double datum) {
  tfm_primitives *first = &system->context.primitives;
  for (ptrdiff_t cell = 0; cell < system->grid.cells; cell++) {
    first->holdup[cell] = part_under(system, cell, surface);
    first->pressure[cell] = *tfm_case_parameter(system->setup, "reference_pressure");
  }
  for (ptrdiff_t face = 0; face <= system->grid.cells; face++)
    first->upper[face] = first->lower[face] = 0;
  first->superficial = false;
  first->datum = datum;
  tfm_make_hydrostatic(system, state);
  tfm_call(system, system->model.start, state);
}

void tfm_set_end_pressures(const tfm_start *start, double *state) {
  const tfm_model *model = &start->system->model;
  for (int side = 0; side < 2; side++)
    if (model->end_traits[side] & TFM_JOINS)
      state[model->first_ports[side] + TFM_PORT_PRESSURE] = start->end_pressures[side];
}

tfm_duct tfm_inlet_duct(const tfm_system *system) {
  const bool mean_slope = !tfm_feed_direction(&system->model) && !tfm_is_straight(&system->grid);
  return (tfm_duct){system->model, system->context,
                    mean_slope ? system->context.rise / system->grid.length
                               : tfm_cell_slope(&system->grid, inlet_cell(system)),
                    0};
}

tfm_status tfm_start_open(tfm_start *start, tfm_system *system, tfm_error *error) {
  system->context.well =
      (tfm_well){.fraction = system->setup->well_fraction, .held = system->setup->well_held};
  tfm_primitives *first = &system->context.primitives;
  *start = (tfm_start){.system = system, .duct = tfm_inlet_duct(system)};
  double **arrays[] = {&first->holdup,          &first->upper,      &first->lower,
                       &first->upper_flow,      &first->lower_flow, &first->pressure,
                       &system->context.losses, &start->drops};
  for (size_t i = 0; i < TFM_COUNT(arrays); i++)
    if (!(*arrays[i] = tfm_array_create(system->setup->cells + 1))) return TFM_NO_MEMORY(error);
  return TFM_OK;
}

tfm_status tfm_take_given_fields(tfm_system *system, double *state, tfm_error *error) {
  TFM_TRY(set_given_fields(system, error));
  if (system->model.hydrostatic) set_pressure(system);
  tfm_keep_earlier_masses(system, state);
  return TFM_OK;
}

tfm_status tfm_start_begin(tfm_start *start, tfm_system *system, double *state, tfm_error *error) {
  const tfm_case *setup = system->setup;
  TFM_TRY(tfm_start_open(start, system, error));
  TFM_TRY(!setup->initial.steady ? tfm_take_given_fields(system, state, error)
          : system->model.offer  ? tfm_guess_well(start, state, error)
                                 : tfm_guess_steady_flow(start, state, error));
  if (system->model.hydrostatic && !setup->initial.steady && setup->hydrostatic)
    tfm_make_hydrostatic(system, state);
  tfm_set_first_state(system, state);
  return TFM_OK;
}

bool tfm_start_guess_full(tfm_start *start, double *state) {
  tfm_system *system = start->system;
  if (!system->model.dissipative || !tfm_feed_direction(&system->model) ||
      system->setup->initial.equilibrium > 0)
    return false;
  const tfm_flow fed = start->equilibrium;
  if (fed.holdup != 0 && (fed.superficial_upper != 0 || tfm_is_one_fluid(fed))) return false;
  start->runs_full = true;
  if (tfm_guess_steady_flow(start, state, &(tfm_error){0}) != TFM_OK) return false;
  tfm_set_first_state(system, state);
  return true;
}

void tfm_start_end(tfm_start *start) {
  if (!start->system) return;
  tfm_primitives *first = &start->system->context.primitives;
  double *const arrays[] = {first->holdup,
                            first->upper,
                            first->lower,
                            first->upper_flow,
                            first->lower_flow,
                            first->pressure,
                            start->system->context.losses,
                            start->drops};
  for (size_t i = 0; i < TFM_COUNT(arrays); i++)
    tfm_array_destroy(arrays[i]);
  *first = (tfm_primitives){0};
  start->system->context.losses = start->drops = NULL;
}

static tfm_status lend_start(tfm_system *system, tfm_start_reader *read, void *context,
                             tfm_error *error) {
  double *state = tfm_array_create(system->layout.size);
  if (!state) return TFM_NO_MEMORY(error);
  tfm_start start;
  tfm_status status = tfm_start_begin(&start, system, state, error);
  if (status == TFM_OK) status = read(&start, state, context, error);
  tfm_start_end(&start);
  tfm_array_destroy(state);
  return status;
}

tfm_status tfm_read_start(const tfm_case *setup, const tfm_kernels *kernels, tfm_start_reader *read,
                          void *context, tfm_error *error) {
  tfm_system system;
  TFM_TRY(tfm_require_single_duct(kernels, error));
  tfm_status status = tfm_system_create(setup, kernels, &system, error);
  if (status == TFM_OK) status = lend_start(&system, read, context, error);
  tfm_system_destroy(&system);
  return status;
}
