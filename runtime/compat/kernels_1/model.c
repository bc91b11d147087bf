/* The tables that kernels of version 1 lack. duct.h numbers their rows. */
#include "runtime/compat/kernels_1/duct.h"

#include <math.h>

#define ROW(name, unit, description, traits)                                                       \
  { name, unit, description, TFM_IN_DUCT, traits, 0, NULL }
#define NAMED(name, traits) ROW(name, "", "", traits)
#define KEPT(name, traits, value)                                                                  \
  { name, "", "", TFM_IN_DUCT, TFM_SAVED | (traits), value, NULL }
#define TABLE(rows)                                                                                \
  { sizeof(rows) / sizeof(*(rows)), rows }

static const tfm_quantity unknowns[] = {
    NAMED("time", 0),
    NAMED("mixture", 0),
    NAMED("boundary_work", TFM_IMPULSES),
    NAMED("drive_work", 0),
    NAMED("wall_dissipation", 0),
    NAMED("interface_dissipation", 0),
    NAMED("viscous_dissipation", 0),
    NAMED("numerical_dissipation", 0),
    NAMED("liquid_passed_left", 0),
    NAMED("liquid_passed_right", 0),
    {"holdup", "1", "the hold-up", TFM_ON_CELLS, TFM_FRACTION, 0, NULL},
    {"flux", "m/s", "the flow", TFM_ON_FACES, 0, 0, NULL}};

static const tfm_quantity parameters[] = {
    ROW("gravity", "m/s2", "", TFM_FIXED),
    ROW("upper.density", "kg/m3", "", TFM_FIXED),
    ROW("lower.density", "kg/m3", "", TFM_FIXED),
    ROW("upper.viscosity", "Pa s", "", 0),
    ROW("lower.viscosity", "Pa s", "", 0),
    ROW("upper.axial_viscosity", "m2/s", "", 0),
    ROW("lower.axial_viscosity", "m2/s", "", 0),
    ROW("surface_tension", "N/m", "", TFM_FIXED),
    ROW("friction.roughness", "m", "", 0),
    ROW("pressure_gradient", "Pa/m", "", TFM_SAVED | TFM_SUMMARISED | TFM_DRIVES),
    ROW("ends.left.pressure", "Pa", "", 0),
    ROW("ends.right.pressure", "Pa", "", 0)};

static const tfm_quantity records[] = {NAMED("both_waves_enter", 0),
                                       NAMED("slip_margin", 0),
                                       KEPT("least_slip_margin", TFM_SUMMARISED, INFINITY),
                                       KEPT("ill_posed", TFM_SUMMARISED | TFM_FLAG, 0),
                                       KEPT("ill_posed_time", TFM_SUMMARISED, NAN),
                                       KEPT("ill_posed_place", TFM_SUMMARISED, NAN),
                                       KEPT("energy_initial", TFM_SUMMARISED, 0),
                                       KEPT("inlet_energy_initial", 0, 0),
                                       KEPT("largest_energy", 0, 0),
                                       KEPT("inventory_initial", 0, 0),
                                       KEPT("energy_budget_error", TFM_SUMMARISED, 0),
                                       KEPT("mass_error", TFM_SUMMARISED, 0),
                                       KEPT("volume_error", TFM_SUMMARISED, 0),
                                       KEPT("flow_error", TFM_SUMMARISED, 0)};

static const tfm_quantity coefficients[] = {
    {"elevation", "m", "", TFM_ON_CELLS, 0, 0, NULL},
    {"slope", "1", "", TFM_ON_CELLS, 0, 0, NULL},
    {"normal_gravity", "m/s2", "", TFM_ON_CELLS, TFM_DERIVED, 0, NULL}};

static const tfm_quantity signals[] = {ROW("inflow.upper", "m/s", "", 0),
                                       ROW("inflow.lower", "m/s", "", 0),
                                       ROW("inflow.holdup", "1", "", TFM_OPTIONAL)};

static const tfm_quantity fields[] = {
    {"holdup", "1", "hold-up of the lower fluid", TFM_ON_CELLS, 0, 0, NULL},
    {"level", "m", "height of the interface above the floor", TFM_ON_CELLS, 0, 0, NULL},
    {"pressure", "Pa", "pressure at the interface", TFM_ON_CELLS, 0, 0, NULL},
    {"u_upper", "m s-1", "velocity of the upper fluid", TFM_ON_FACES, 0, 0, NULL},
    {"u_lower", "m s-1", "velocity of the lower fluid", TFM_ON_FACES, 0, 0, NULL},
};

/* In the order of tfm_diagnostics. */
static const tfm_quantity trends[] = {
    ROW("time", "s", "time", 0),
    ROW("energy", "J", "total energy", 0),
    ROW("kinetic_energy", "J", "kinetic energy", 0),
    ROW("potential_energy", "J", "potential energy", 0),
    ROW("energy_drift", "1", "energy over initial energy, less one", 0),
    ROW("mass_upper", "kg", "mass of the upper fluid", 0),
    ROW("mass_lower", "kg", "mass of the lower fluid", 0),
    ROW("momentum", "kg m s-1", "momentum of both fluids", 0),
    ROW("boundary_work", "J", "energy gained through the ends", 0),
    ROW("drive_work", "J", "work of the drive", 0),
    ROW("wall_dissipation", "J", "energy lost to wall friction", 0),
    ROW("interface_dissipation", "J", "energy lost to interface friction", 0),
    ROW("viscous_dissipation", "J", "energy lost to axial viscosity", 0),
    ROW("numerical_dissipation", "J", "energy lost to the advection scheme", 0),
    ROW("liquid_inventory", "m3", "volume of the lower fluid", 0),
    ROW("liquid_passed_left", "m3", "volume of the lower fluid that has passed the left end", 0),
    ROW("liquid_passed_right", "m3", "volume of the lower fluid that has passed the right end", 0),
    ROW("flow_upper_left", "m3 s-1", "flow of the upper fluid at the left end", 0),
    ROW("flow_lower_left", "m3 s-1", "flow of the lower fluid at the left end", 0),
    ROW("flow_upper_right", "m3 s-1", "flow of the upper fluid at the right end", 0),
    ROW("flow_lower_right", "m3 s-1", "flow of the lower fluid at the right end", 0),
    ROW("pressure_drop", "Pa", "pressure at the left end less pressure at the right end", 0),
    ROW("slip_margin", "m s-1", "least critical slip less slip", TFM_UNBOUNDED),
    ROW("energy_budget_error", "1", "relative error of the energy budget", 0),
    ROW("mass_error", "1", "relative error of the masses", 0),
    ROW("volume_error", "1", "relative error of the volume constraint", 0),
    ROW("flow_error", "1", "relative error of the flow constraint", 0),
};

static const tfm_quantity budget[] = {
    {"boundary_work", "J", "energy gained through the ends", TFM_IN_DUCT, 0, 1, NULL},
    {"drive_work", "J", "work of the drive", TFM_IN_DUCT, 0, 1, NULL},
    {"wall_dissipation", "J", "energy lost to wall friction", TFM_IN_DUCT, 0, -1, NULL},
    {"interface_dissipation", "J", "energy lost to interface friction", TFM_IN_DUCT, 0, -1, NULL},
    {"viscous_dissipation", "J", "energy lost to axial viscosity", TFM_IN_DUCT, 0, -1, NULL},
    {"numerical_dissipation", "J", "energy lost to the advection scheme", TFM_IN_DUCT, 0, -1, NULL},
};

#define READER(member)                                                                             \
  static tfm_reading member(const tfm_context *in, double time) {                                  \
    tfm_reading at = {0};                                                                          \
    if (in->kernels->member) in->kernels->member(time, &at.value, &at.rate, &at.branch);           \
    return at;                                                                                     \
  }
READER(inflow_upper)
READER(inflow_lower)
READER(inflow_holdup)

static const tfm_signal_function functions[] = {
    {inflow_upper, NULL}, {inflow_lower, NULL}, {inflow_holdup, NULL}};

static void uniform(const tfm_context *in, const tfm_uniform_flows *flows, ptrdiff_t begin,
                    ptrdiff_t end) {
  double flux[2 * WIDEST_VECTOR];
  for (int lane = 0; lane < 2 * WIDEST_VECTOR; lane++)
    flux[lane] = flows->lower;
  tfm_inputs inputs = tfm_1_inputs(in);
  inputs.flux = flux;
  inputs.mixture = flows->upper + flows->lower;
  inputs.slope = flows->slope;
  for (; begin < end; begin += WIDEST_VECTOR) {
    double *values[TFM_UNIFORM_COUNT];
    for (int i = 0; i < TFM_UNIFORM_COUNT; i++)
      values[i] = flows->responses[i] + begin;
    for (ptrdiff_t i = begin; i < end; i++) {
      flows->responses[TFM_UNIFORM_DENSITY_UPPER][i] = inputs.density_upper;
      flows->responses[TFM_UNIFORM_DENSITY_LOWER][i] = inputs.density_lower;
    }
    inputs.holdup = flows->holdups + begin;
    tfm_totals unused;
    in->kernels->uniform(&inputs, &(tfm_fields){.values = values}, &unused, 0,
                         end - begin < WIDEST_VECTOR ? end - begin : WIDEST_VECTOR);
  }
}

tfm_model tfm_model_of_kernels_1(const tfm_case *setup, const tfm_kernels *kernels) {
  const bool inflow = setup->left.kind == TFM_INFLOW || setup->right.kind == TFM_INFLOW;
  const bool viscous = setup->upper.axial_viscosity > 0 || setup->lower.axial_viscosity > 0;
  return (tfm_model){.unknowns = TABLE(unknowns),
                     .parameters = TABLE(parameters),
                     .records = TABLE(records),
                     .coefficients = TABLE(coefficients),
                     .signals = {inflow ? 3 : 0, signals},
                     .fields = TABLE(fields),
                     .trends = TABLE(trends),
                     .budget = TABLE(budget),
                     .functions = functions,
                     .halo = kernels->halo,
                     .operations = kernels->operations,
                     .scratch = 2,
                     .totals = 2 * sizeof(tfm_totals) / sizeof(double),
                     .dissipative = kernels->dissipative,
                     .conservative =
                         !(kernels->friction || kernels->dissipative || inflow || viscous),
                     .resisted = kernels->friction,
                     .regularised = viscous || setup->surface_tension > 0,
                     .remedies = "surface_tension and axial_viscosity",
                     .prepare = tfm_1_prepare,
                     .start = tfm_1_start,
                     .rates = tfm_1_rates,
                     .check = inflow ? tfm_1_compare : NULL,
                     .constrain = tfm_1_constrain,
                     .bound = tfm_1_bound,
                     .watch = tfm_1_watch,
                     .balance = tfm_1_balance,
                     .observe = tfm_1_observe,
                     .uniform = uniform};
}
