/* The energy budget, the fields and the trends. */
#include "runtime/compat/kernels_1/duct.h"

#include <math.h>
#include <string.h>

/* In joules and cubic metres, without the kinetic energy of the inlet's half cell. */
static tfm_totals energy_sums(duct *view, tfm_kernel *kernel) {
  tfm_totals sums = tfm_1_sweep(view, kernel, NULL, view->cells);
  /* An end face owns half a cell. The sweep took the first one whole, and left out the last. */
  for (int side = 0; view->open && side < 2; side++) {
    const tfm_totals face = tfm_1_probe(view, kernel, view->sides + side);
    const double weight = (view->sides + side == view->inlet ? 0 : 0.5) - (side == 0 ? 1 : 0);
    sums.kinetic_energy += weight * face.kinetic_energy;
    sums.kinetic_slope += weight * face.kinetic_slope;
  }
  sums.kinetic_energy *= view->cell_volume;
  sums.potential_energy *= view->cell_volume;
  sums.kinetic_slope *= view->cell_volume;
  sums.potential_slope *= view->cell_volume;
  sums.holdup *= view->cell_volume;
  return sums;
}

static double gain_of(const double *scalars) {
  return scalars[BOUNDARY_WORK] + scalars[DRIVE_WORK] - scalars[WALL_LOSS] -
         scalars[INTERFACE_LOSS] - scalars[VISCOUS_LOSS] - scalars[NUMERICAL_LOSS];
}

void tfm_1_balance(tfm_context *in) {
  duct view;
  tfm_1_bind(&view, in);
  const duct_state earlier = tfm_1_state(in, in->earlier);
  tfm_1_set_ghosts(&view, earlier);
  view.inputs.earlier_holdup = earlier.holdup;
  view.inputs.earlier_flux = earlier.flux;
  view.inputs.earlier_mixture = earlier.scalars[MIXTURE];
  const tfm_totals sums = energy_sums(&view, view.kernels->energy_slope);
  const double energy = sums.kinetic_energy + sums.potential_energy, *scalars = view.state.scalars;
  in->answer.residual =
      energy - (in->records[ENERGY_INITIAL] - in->records[INLET_ENERGY_INITIAL]) - gain_of(scalars);
  in->answer.slope = sums.kinetic_slope + sums.potential_slope;
  in->answer.size = fabs(energy);
  for (int line = BOUNDARY_WORK; line <= NUMERICAL_LOSS; line++) {
    in->answer.slope -= (line <= DRIVE_WORK ? 1 : -1) * (scalars[line] - earlier.scalars[line]);
    in->answer.size += fabs(scalars[line]);
  }
}

/* A wall carries the last half cell's weight, so its own gradient says nothing. */
static double end_gradient(const duct_side *side, const double *gradient) {
  return gradient[side->face + (side->kind == TFM_CLOSED ? side->inward : 0)];
}

static void integrate_pressure(const duct *view, const double *gradient, double *pressure) {
  const double cell_length = view->inputs.cell_length;
  const duct_side *sides = view->sides;
  const ptrdiff_t cells = view->cells;
  double sum = pressure[0] = 0;
  for (ptrdiff_t cell = 1; cell < cells; cell++)
    sum += pressure[cell] = pressure[cell - 1] + cell_length * gradient[cell];
  pressure[-1] = -cell_length / 2 * end_gradient(sides, gradient);
  pressure[cells] = pressure[cells - 1] + cell_length / 2 * end_gradient(sides + 1, gradient);
  const double offset = sides[1].kind == TFM_OUTFLOW   ? sides[1].pressure - pressure[cells]
                        : sides[0].kind == TFM_OUTFLOW ? sides[0].pressure - pressure[-1]
                                                       : -sum / (double)cells;
  for (ptrdiff_t cell = -1; cell <= cells; cell++)
    pressure[cell] += offset;
}

static void set_end_values(const duct *view, double *values) {
  const double first = values[0], last = values[view->cells - 1];
  values[-1] = view->periodic ? (first + last) / 2 : first;
  values[view->cells] = view->periodic ? values[-1] : last;
}

/* Leaves the flux that the scheme moves in the first scratch array. */
static void find_fields(duct *view) {
  double **fields = view->in->fields, **scratch = view->in->scratch, scalars[SCALAR_COUNT];
  if (view->free) tfm_1_rates_into(view, (duct_state){scalars, fields[HOLDUP], fields[U_LOWER]});
  memcpy(fields[HOLDUP], view->state.holdup, (size_t)view->cells * sizeof(double));
  const tfm_fields out = {.level = fields[LEVEL],
                          .interface_width = scratch[0],
                          .wetted_perimeter = scratch[1],
                          .u_upper = fields[U_UPPER],
                          .u_lower = fields[U_LOWER],
                          .transport = scratch[0],
                          .pressure_gradient = scratch[1]};
  tfm_1_sweep(view, view->kernels->cells, &out, view->cells);
  tfm_1_sweep(view, view->kernels->faces, &out, view->cells + 1);
  integrate_pressure(view, scratch[1], fields[PRESSURE]);
  set_end_values(view, fields[HOLDUP]);
  set_end_values(view, fields[LEVEL]);
}

static void check_constraints(const duct *view, tfm_diagnostics *now) {
  const double *upper = view->in->fields[U_UPPER], *lower = view->in->fields[U_LOWER];
  const double *holdup = view->state.holdup, *flux = view->state.flux;
  const double mixture = view->inlet ? view->upper + view->lower : view->inputs.mixture;
  double speed = sqrt(view->inputs.gravity * view->inputs.section.height);
  double miss = 0, outside = fmax(0, fabs(holdup[0] - 0.5) - 0.5);
  double sum = (flux[0] + flux[view->cells]) / 2;
  for (ptrdiff_t face = 1; face < view->cells; face++) {
    const double fraction = (holdup[face - 1] + holdup[face]) / 2;
    miss = fmax(miss, fabs(fraction * lower[face] + (1 - fraction) * upper[face] - mixture));
    speed = fmax(speed, fmax(fabs(upper[face]), fabs(lower[face])));
    outside = fmax(outside, fabs(holdup[face] - 0.5) - 0.5);
    sum += flux[face];
  }
  now->flow_error = miss > 0 ? miss / speed : 0;
  now->volume_error = outside;
  now->momentum =
      view->cell_volume * (view->inputs.density_lower * sum +
                           view->inputs.density_upper * (mixture * (double)view->cells - sum));
}

static void watch_pressure(const duct *view, const double *pressure) {
  tfm_context *in = view->in;
  const duct_side *outlet = view->sides + (view->sides[1].kind == TFM_OUTFLOW ? 1 : 0);
  if (!(outlet->pressure > 0) || (view->free && !(view->sides[0].pressure > 0))) return;
  ptrdiff_t lowest = 0;
  double highest = pressure[0];
  for (ptrdiff_t cell = 1; cell < view->cells; cell++) {
    if (pressure[cell] < pressure[lowest]) lowest = cell;
    highest = fmax(highest, pressure[cell]);
  }
  if (pressure[lowest] < 0)
    in->warn(in, "pressure",
             "the pressure is %.4g Pa at t = %.6g s, s = %.4g m. A real liquid column would part "
             "there, which the model leaves out",
             pressure[lowest], in->state[TIME], ((double)lowest + 0.5) * in->cell_length);
  else if (view->inputs.density_upper < view->inputs.density_lower / 4 &&
           highest > 2 * pressure[lowest])
    in->warn(
        in, "pressure",
        "at t = %.6g s the pressure runs from %.4g to %.4g Pa along the duct. A real gas would "
        "expand over that range, and the model's is incompressible",
        in->state[TIME], pressure[lowest], highest);
}

void tfm_1_observe(tfm_context *in) {
  duct view;
  tfm_1_bind(&view, in);
  find_fields(&view);
  if (view.open) watch_pressure(&view, in->fields[PRESSURE]);
  const tfm_totals sums = energy_sums(&view, view.kernels->energy);
  const double inlet_energy =
      !view.inlet ? 0
                  : tfm_1_probe(&view, view.kernels->energy, view.inlet).kinetic_energy *
                        view.cell_volume / 2;
  const double energy = sums.kinetic_energy + inlet_energy + sums.potential_energy;
  double *records = in->records;
  if (in->starting) {
    records[ENERGY_INITIAL] = energy;
    records[INLET_ENERGY_INITIAL] = inlet_energy;
    records[INVENTORY_INITIAL] = sums.holdup;
  }
  const double *scalars = view.state.scalars, *transport = in->scratch[0];
  const double area = in->section.area, volume = area * in->length,
               initial = records[ENERGY_INITIAL];
  const double inlet_gain = inlet_energy - records[INLET_ENERGY_INITIAL];
  const double largest = records[LARGEST_ENERGY] =
      fmax(records[LARGEST_ENERGY], fmax(fabs(energy), fabs(initial)));
  tfm_diagnostics now = {
      .time = scalars[TIME],
      .energy = energy,
      .kinetic_energy = sums.kinetic_energy + inlet_energy,
      .potential_energy = sums.potential_energy,
      .energy_drift = initial != 0 ? (energy - initial) / initial : 0,
      .mass_upper = view.inputs.density_upper * (volume - sums.holdup),
      .mass_lower = view.inputs.density_lower * sums.holdup,
      .boundary_work = scalars[BOUNDARY_WORK] + inlet_gain,
      .drive_work = scalars[DRIVE_WORK],
      .wall_dissipation = scalars[WALL_LOSS],
      .interface_dissipation = scalars[INTERFACE_LOSS],
      .viscous_dissipation = scalars[VISCOUS_LOSS],
      .numerical_dissipation = scalars[NUMERICAL_LOSS],
      .liquid_inventory = sums.holdup,
      .liquid_passed_left = scalars[PASSED_LEFT],
      .liquid_passed_right = scalars[PASSED_RIGHT],
      .flow_upper_left = area * (scalars[MIXTURE] - transport[0]),
      .flow_lower_left = area * transport[0],
      .flow_upper_right = area * (scalars[MIXTURE] - transport[view.cells]),
      .flow_lower_right = area * transport[view.cells],
      .pressure_drop = in->fields[PRESSURE][-1] - in->fields[PRESSURE][view.cells],
      .slip_margin = records[SLIP_MARGIN],
      .energy_budget_error =
          largest > 0 ? fabs(energy - initial - inlet_gain - gain_of(scalars)) / largest : 0,
      .mass_error = fabs(sums.holdup - records[INVENTORY_INITIAL] -
                         (scalars[PASSED_LEFT] - scalars[PASSED_RIGHT])) /
                    volume};
  check_constraints(&view, &now);
  const double errors[] = {now.energy_budget_error, now.mass_error, now.volume_error,
                           now.flow_error};
  for (int i = 0; i < 4; i++)
    records[LARGEST_ERRORS + i] = fmax(records[LARGEST_ERRORS + i], errors[i]);
  memcpy(in->trends, &now, sizeof now);
}
