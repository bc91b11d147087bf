#include "runtime/start/start.h"

#include "runtime/core/error.h"
#include "runtime/core/level.h"
#include "runtime/start/earlier_masses.h"
#include "runtime/start/guess.h"
#include "runtime/uniform/sound.h"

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
  return tfm_inflow_direction(system->setup) < 0 ? system->grid.cells - 1 : 0;
}

double tfm_first_inflow(const tfm_system *system, const char *name) {
  return tfm_inflow_direction(system->setup) *
         system->context.signals[tfm_row_named(system->model.signals, name)].value;
}

static bool is_straight(const tfm_grid *grid) {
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
  first->level = setup->initial_pressure.constant;
}

static void weigh(tfm_system *system, double *state) {
  enum { MOST_ROUNDS = 60 };
  double last = INFINITY;
  for (int round = 0; system->setup->hydrostatic && round < MOST_ROUNDS; round++) {
    tfm_call(system, system->model.start, state);
    const double change = tfm_call(system, system->model.weigh, state)->residual;
    if (!(change > 1e-16) || (change < 1e-9 && change >= last)) break;
    last = change;
  }
}

tfm_status tfm_start_begin(tfm_start *start, tfm_system *system, double *state, tfm_error *error) {
  tfm_primitives *first = &system->context.primitives;
  const bool mean_slope = !tfm_inflow_direction(system->setup) && !is_straight(&system->grid);
  *start = (tfm_start){.system = system,
                       .duct = {system->model, system->context,
                                mean_slope ? system->context.rise / system->grid.length
                                           : tfm_cell_slope(&system->grid, inlet_cell(system)),
                                0}};
  double **arrays[] = {&first->holdup,          &first->upper,      &first->lower,
                       &first->upper_flow,      &first->lower_flow, &first->pressure,
                       &system->context.losses, &start->drops};
  for (size_t i = 0; i < TFM_COUNT(arrays); i++)
    if (!(*arrays[i] = tfm_array_create(system->setup->cells + 1))) return TFM_NO_MEMORY(error);
  TFM_TRY(system->setup->initial.steady ? tfm_guess_steady_flow(start, state, error)
                                        : set_given_fields(system, error));
  const bool given_pressure = system->model.compressible && !system->setup->initial.steady;
  if (given_pressure) set_pressure(system);
  tfm_keep_amounts(system, state);
  if (given_pressure) weigh(system, state);
  tfm_call(system, system->model.start, state);
  return TFM_OK;
}

bool tfm_start_fill(tfm_start *start, double *state) {
  tfm_system *system = start->system;
  if (!system->model.dissipative || !tfm_inflow_direction(system->setup) ||
      system->setup->initial.equilibrium > 0)
    return false;
  const tfm_flow fed = start->equilibrium;
  if (fed.holdup != 0 && (fed.superficial_upper != 0 || tfm_is_one_fluid(fed))) return false;
  start->runs_full = true;
  if (tfm_guess_steady_flow(start, state, &(tfm_error){0}) != TFM_OK) return false;
  tfm_call(system, system->model.start, state);
  return true;
}

void tfm_start_end(tfm_start *start) {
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

static bool is_uniform(const double *values, ptrdiff_t first, ptrdiff_t last) {
  for (ptrdiff_t i = first; i <= last; i++)
    if (fabs(values[i] - values[first]) > 1e-12 * fabs(values[first])) return false;
  return true;
}

/* Over the volume on cells, and over the length on the inner faces. As an offset from one value, so
 * that a uniform state keeps its bits. */
static double mean_of(const tfm_system *system, const double *values, bool on_faces) {
  const tfm_grid *grid = &system->grid;
  const tfm_profile *area = tfm_case_profile(system->setup, "section.area");
  const ptrdiff_t first = on_faces;
  double sum = 0, total = 0;
  for (ptrdiff_t i = first; i < grid->cells; i++) {
    double weight = (tfm_cell_length(grid, i - first) + tfm_cell_length(grid, i)) / 2;
    weight /= grid->mean_length;
    if (area && !on_faces) weight *= tfm_profile_value(area, i);
    sum += weight * (values[i] - values[first]);
    total += weight;
  }
  return values[first] + sum / total;
}

/* Of one section, and with nothing fitted. */
static bool is_plain(const tfm_system *system) {
  for (size_t row = 0; row < system->model.parameters.count; row++)
    if (system->model.parameters.rows[row].traits & TFM_PLACE) return false;
  return !tfm_case_profile(system->setup, "section.area");
}

static tfm_status describe(const tfm_start *start, tfm_base_flow *base_flow, tfm_error *error) {
  const tfm_system *system = start->system;
  const tfm_primitives *first = &system->context.primitives;
  const ptrdiff_t last = system->grid.cells - 1;
  if (system->model.nonuniform_key)
    return TFM_REFUSE(error, system->model.nonuniform_key,
                      "%s %s, so no uniform flow can stand for this case. Remove it for this "
                      "analysis, or run the case%s",
                      system->model.nonuniform_key, system->model.nonuniform_cause,
                      system->setup->wave.amplitude != 0 ? " without its wave" : "");
  *base_flow = (tfm_base_flow){
      start->duct,
      {mean_of(system, first->holdup, false), mean_of(system, first->upper_flow, true),
       mean_of(system, first->lower_flow, true)},
      is_straight(&system->grid) && is_plain(system) && is_uniform(first->holdup, 0, last) &&
          is_uniform(first->lower_flow, 1, last),
      {0}};
  for (size_t row = 0; row < system->model.signals.count && row < TFM_COUNT(base_flow->signals);
       row++)
    base_flow->signals[row] = system->context.signals[row].value;
  if (!tfm_inflow_direction(system->setup)) return TFM_OK;
  base_flow->flow.superficial_upper = tfm_first_inflow(system, "inflow.upper");
  base_flow->flow.superficial_lower = tfm_first_inflow(system, "inflow.lower");
  if (system->setup->initial.steady) base_flow->flow.holdup = start->equilibrium.holdup;
  return TFM_OK;
}

static tfm_status describe_system(tfm_system *system, tfm_base_flow *base_flow, tfm_error *error) {
  double *state = tfm_array_create(system->layout.size);
  if (!state) return TFM_NO_MEMORY(error);
  tfm_start start;
  tfm_status status = tfm_start_begin(&start, system, state, error);
  if (status == TFM_OK) status = describe(&start, base_flow, error);
  tfm_start_end(&start);
  tfm_array_destroy(state);
  return status;
}

tfm_status tfm_base_flow_of(const tfm_case *setup, const tfm_kernels *kernels,
                            tfm_base_flow *base_flow, tfm_error *error) {
  tfm_system system;
  tfm_status status = tfm_system_create(setup, kernels, &system, error);
  if (status == TFM_OK) status = describe_system(&system, base_flow, error);
  tfm_system_destroy(&system);
  return status;
}

static tfm_status check_wave(const tfm_system *system, bool uniform, tfm_error *error) {
  const double wavenumber = system->setup->wave.wavenumber, lowest = 2 * M_PI / system->grid.length;
  const double count = wavenumber / lowest;
  if (!uniform)
    return TFM_REFUSE(error, "wave", "wave needs a uniform initial state in a straight duct");
  if (system->setup->left.kind == TFM_PERIODIC &&
      (count < 0.5 || fabs(count - round(count)) > 1e-4))
    return TFM_REFUSE(error, "wave.wavenumber",
                      "wave.wavenumber is %g 1/m, which puts %.4g waves in the periodic duct. It "
                      "must be a multiple of 2 pi / length, such as %.9g",
                      wavenumber, count, fmax(1, round(count)) * lowest);
  if (wavenumber * system->grid.mean_length >= M_PI)
    return TFM_REFUSE(error, "wave.wavenumber",
                      "wave.wavenumber is %g 1/m, which leaves a wave two cells or fewer. Use more "
                      "cells",
                      wavenumber);
  return TFM_OK;
}

static double wave_at(const tfm_wave *wave, double complex amplitude, double place) {
  return wave->amplitude * creal(amplitude * cexp(-I * wave->wavenumber * place));
}

static void add_incompressible_wave(tfm_system *system, const tfm_base_flow *base) {
  const tfm_wave *wave = &system->setup->wave;
  tfm_primitives *first = &system->context.primitives;
  tfm_mode modes[2];
  tfm_modes(&base->duct, base->flow, wave->wavenumber, modes);
  for (ptrdiff_t i = 0; i <= system->grid.cells; i++) {
    const double change = wave_at(wave, modes[!wave->slow].flux, tfm_face_place(&system->grid, i));
    first->lower[i] = first->lower_flow[i] + change;
    first->upper[i] = first->upper_flow[i] - change;
  }
  first->superficial = true;
}

static void add_compressible_wave(tfm_system *system, const tfm_base_flow *base) {
  const tfm_wave *wave = &system->setup->wave;
  tfm_primitives *first = &system->context.primitives;
  const tfm_wave_equations equations = tfm_wave_equations_of(&base->duct, base->flow);
  tfm_mode modes[4];
  tfm_compressible_modes(&equations, wave->wavenumber, modes);
  const tfm_mode *mode = modes + !wave->slow;
  for (ptrdiff_t i = 0; i <= system->grid.cells; i++) {
    const double face = tfm_face_place(&system->grid, i);
    first->upper[i] = tfm_u_upper(base->flow) + wave_at(wave, mode->u_upper, face);
    first->lower[i] = tfm_u_lower(base->flow) + wave_at(wave, mode->u_lower, face);
    if (i < system->grid.cells)
      first->pressure[i] += wave_at(wave, mode->pressure, tfm_cell_place(&system->grid, i));
  }
  first->superficial = false;
}

tfm_status tfm_start_add_wave(tfm_start *start, double *state, tfm_error *error) {
  tfm_system *system = start->system;
  const tfm_wave *wave = &system->setup->wave;
  tfm_base_flow base;
  TFM_TRY(describe(start, &base, error));
  TFM_TRY(check_wave(system, base.uniform, error));
  if (fabs(wave->amplitude) >= fmin(base.flow.holdup, 1 - base.flow.holdup))
    return TFM_REFUSE(error, "wave.amplitude",
                      "wave.amplitude is %g, which takes the hold-up of %g outside 0 to 1",
                      wave->amplitude, base.flow.holdup);
  (system->model.compressible ? add_compressible_wave : add_incompressible_wave)(system, &base);
  for (ptrdiff_t cell = 0; cell < system->grid.cells; cell++)
    system->context.primitives.holdup[cell] +=
        wave_at(wave, 1, tfm_cell_place(&system->grid, cell));
  tfm_call(system, system->model.start, state);
  return TFM_OK;
}
