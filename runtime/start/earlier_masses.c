#include "runtime/start/earlier_masses.h"

#include <math.h>

/* A stiff liquid would need any pressure to fit a duct whose cells hold a little less. */
static const double MOST_PRESSURE_CHANGE = 0.1, ROUND_OFF = 1e-13;

/* The hold-up a gains `filling` times a (1 - a), which keeps what is dry or full, and the pressure
 * gains the part `packing` of itself. */
typedef struct change {
  double filling, packing;
} change;

typedef struct misses {
  double upper, lower;
} misses;

static double volume_of(const tfm_system *system, ptrdiff_t cell) {
  return tfm_section_at(system->setup, cell).area * tfm_cell_length(&system->grid, cell);
}

static void apply(tfm_system *system, change made) {
  const tfm_case *setup = system->setup;
  const tfm_primitives *first = &system->context.primitives;
  for (ptrdiff_t cell = 0; cell < system->grid.cells; cell++) {
    const double holdup = tfm_profile_value(&setup->initial.holdup, cell);
    first->holdup[cell] = holdup + made.filling * holdup * (1 - holdup);
    if (system->model.hydrostatic && !setup->hydrostatic)
      first->pressure[cell] =
          (1 + made.packing) * tfm_profile_value(&setup->initial_pressure, cell);
  }
}

static double mass_miss(const tfm_system *system, const double *state, bool lower, double wanted) {
  const double *scaled_masses = tfm_mass_field(system, state, lower);
  const double density = (lower ? system->setup->lower : system->setup->upper).density;
  long double mass = 0, full = 0;
  for (ptrdiff_t cell = 0; cell < system->grid.cells; cell++) {
    mass += density * scaled_masses[cell] * volume_of(system, cell);
    full += density * volume_of(system, cell);
  }
  return (double)((mass - wanted) / full);
}

static misses try_change(tfm_system *system, double *state, change made, misses wanted) {
  apply(system, made);
  tfm_call(system, system->model.start, state);
  return (misses){mass_miss(system, state, false, wanted.upper),
                  mass_miss(system, state, true, wanted.lower)};
}

/* Newton's method in the least squares, since a fluid may be absent. */
static bool keep_masses(tfm_system *system, double *state, misses wanted) {
  const double nudge = 1e-4;
  change made = {0};
  for (int round = 0; round < 12; round++) {
    const misses now = try_change(system, state, made, wanted);
    if (fmax(fabs(now.upper), fabs(now.lower)) < ROUND_OFF / 100) return true;
    if (round >= 6 && fmax(fabs(now.upper), fabs(now.lower)) < ROUND_OFF) return true;
    const misses filled =
        try_change(system, state, (change){made.filling + nudge, made.packing}, wanted);
    const misses packed =
        try_change(system, state, (change){made.filling, made.packing + nudge}, wanted);
    const misses a = {(filled.upper - now.upper) / nudge, (filled.lower - now.lower) / nudge};
    const misses b = {(packed.upper - now.upper) / nudge, (packed.lower - now.lower) / nudge};
    const double aa = (a.upper * a.upper + a.lower * a.lower) * (1 + 1e-14) + 1e-22;
    const double bb = (b.upper * b.upper + b.lower * b.lower) * (1 + 1e-14) + 1e-22;
    const double ab = a.upper * b.upper + a.lower * b.lower, determinant = aa * bb - ab * ab;
    const double along_a = a.upper * now.upper + a.lower * now.lower;
    const double along_b = b.upper * now.upper + b.lower * now.lower;
    made.filling -= (bb * along_a - ab * along_b) / determinant;
    made.packing -= (aa * along_b - ab * along_a) / determinant;
    if (!(fabs(made.filling) <= 1 && fabs(made.packing) <= MOST_PRESSURE_CHANGE)) return false;
  }
  return false;
}

/* Gives what is still lacking, in m3. */
static double keep_inventory(tfm_system *system, double wanted) {
  long double lacking = wanted, mixed = 0;
  for (ptrdiff_t cell = 0; cell < system->grid.cells; cell++) {
    const double holdup = tfm_profile_value(&system->setup->initial.holdup, cell);
    lacking -= holdup * volume_of(system, cell);
    mixed += holdup * (1 - holdup) * volume_of(system, cell);
  }
  const bool fits = mixed > 0 && fabsl(lacking) < mixed;
  apply(system, (change){fits ? (double)(lacking / mixed) : 0, 0});
  return fits ? 0 : (double)lacking;
}

void tfm_keep_earlier_masses(tfm_system *system, double *state) {
  const double *inventory = tfm_case_parameter(system->setup, "initial.liquid_inventory");
  const double *upper = tfm_case_parameter(system->setup, "initial.mass_upper");
  const double *lower = tfm_case_parameter(system->setup, "initial.mass_lower");
  const bool by_mass = upper && lower && system->model.hydrostatic;
  if (!inventory || (by_mass && keep_masses(system, state, (misses){*upper, *lower}))) return;
  const double lacking = keep_inventory(system, *inventory);
  if (by_mass || fabs(lacking) > 1e-9 * *inventory)
    tfm_system_warn(
        system, "case.masses",
        "the start cannot keep the fluids' masses, since these cells give the duct another "
        "volume than those of the earlier run. It keeps the pressure, and the liquid's volume "
        "to %.2g m3. Put a face on each step of the section, as cells = graded{} does",
        fabs(lacking));
}
