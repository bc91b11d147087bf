/* The energy equation with simple fluids, against exact solutions. */
#include "runtime/studies/findings.h"
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#define LINE TEST_CASE("warm_line")
#define PIPE TEST_CASE("cooling_pipe")
#define GAS TEST_CASE("hot_gas")

static const double GAS_CONSTANT = 8.31446261815324, AMBIENT = 277;

/* Of the line's flow, in W/K. */
static const double CAPACITY = 0.5 * 2000 + 8 * 2100;

static void show(const char *what, double error) {
  print_message("%s: %.2g\n", what, error);
}

/* The oil's enthalpy has p/rho, so friction warms it. */
static double warming_by_friction(simulation *run) {
  return 8 * trend_of(run, "pressure_drop") / 850 / CAPACITY;
}

TEST(a_line_cools_exponentially) {
  simulation run = simulate(LINE, "u=20");
  const double rate = 20 * M_PI * 0.2 / CAPACITY, *temperature = named_field(&run, "temperature");
  const double settled = warming_by_friction(&run) / 2000 / rate;
  double worst = 0;
  for (size_t cell = 1; cell <= run.cells; cell++) {
    const double s = fmin(50 * ((double)cell + 0.5), 2000);
    const double exact = settled + (350 - AMBIENT - settled) * exp(-rate * s);
    worst = fmax(worst, fabs((temperature[cell] - AMBIENT) / exact - 1));
  }
  show("cooling line", worst);
  assert_at_most(worst, 0.005);
  simulation_free(&run);
}

TEST(heating_and_a_cold_side_stream_give_their_heat_balance) {
  simulation run = simulate(LINE, "u=0;power=50;side=2;loss=30");
  const double side = 2 * 2100, *pressure = field_of(&run, TFM_PRESSURE);
  const double by_pressure = (8 * (pressure[-1] - 30e5) + 2 * (pressure[20] - 30e5)) / 850;
  assert_near(trend_of(&run, "temperature_right"),
              (CAPACITY * 350 + side * 290 + 50 * 2000 + by_pressure) / (CAPACITY + side), 0.005);
  assert_near(named_field(&run, "dye")[39], 1, 1e-9);
  simulation_free(&run);
}

TEST(every_term_keeps_the_energy_through_a_shut_in) {
  simulation run = simulate(LINE, "ramp=0;rise=15;expansion=9e-4;far_ambient=300;power=5;side=0.2;"
                                  "loss=30;push=1;seep=-1e-4");
  const run_figures figures = finish(&run, 4);
  assert_at_most(figures.energy_budget_error, 1e-12);
  assert_at_most(figures.mass_error, 1e-12);
  assert_at_least(trend_of(&run, "heat_lost"), 1e9);
  assert_near(trend_of(&run, "heat_added"), 5 * 2000 * 4000, 1e-3);
  simulation_free(&run);
}

typedef struct layer {
  double thickness, conductivity, storage;
} layer;

static const layer WALL[] = {{0.012, 45, 7800 * 480}, {0.002, 0.05, 0}, {0.05, 0.2, 750 * 1500}};

/* A temperature that decays at this rate is followed outwards from the fluid. Gives by how much the
 * heat that reaches the outer face exceeds what leaves it. */
static double excess_at(double rate, double fluid_capacity) {
  enum { STEPS = 2000 };
  double radius = 0.1, flow = rate * fluid_capacity, excess = 1 - flow / (150 * 2 * M_PI * radius);
  for (const layer *own = WALL; own < WALL + 3; own++)
    for (int step = 0; step < STEPS; step++) {
      const double width = own->thickness / STEPS, girth = 2 * M_PI * (radius + width / 2);
      excess -= flow * width / (2 * girth * own->conductivity);
      flow += rate * own->storage * girth * width * excess;
      excess -= flow * width / (2 * girth * own->conductivity);
      radius += width;
    }
  return flow - 40 * 2 * M_PI * radius * excess;
}

static double slowest_decay(double fluid_capacity) {
  double low = 0, high = 2e-4;
  for (int halving = 0; halving < 50; halving++)
    *(excess_at((low + high) / 2, fluid_capacity) < 0 ? &low : &high) = (low + high) / 2;
  return low;
}

TEST(a_layered_wall_cools_at_the_rate_of_its_slowest_mode) {
  simulation run = simulate(PIPE, "depth=0");
  const double capacity = (trend_of(&run, "mass_upper") * (2000 - GAS_CONSTANT / 0.02) +
                           trend_of(&run, "mass_lower") * 2100) /
                          10;
  advance(&run, 5 * 3600);
  const double early = trend_of(&run, "least_temperature") - AMBIENT;
  advance(&run, 15 * 3600);
  const double rate = log(early / (trend_of(&run, "least_temperature") - AMBIENT)) / (10 * 3600);
  show("layered wall", rate / slowest_decay(capacity) - 1);
  assert_near(rate / slowest_decay(capacity), 1, 0.005);
  json_auto_t *records = tfm_records_of(tfm_solver_system(run.solver), TFM_SUMMARISED);
  assert_near(tfm_number_in(records, "cooldown_time") / (5 * 3600 + log(early / 13) / rate), 1,
              0.005);
  assert_at_most(figures_of(run.solver).energy_budget_error, 1e-13);
  assert_false(has_warning(&run, "stores no heat"));
  simulation_free(&run);
}

TEST(a_wall_that_stores_no_heat_gives_the_fluid_s_own_cooldown_and_a_warning) {
  simulation run = simulate(PIPE, "bare=true");
  const double capacity = (trend_of(&run, "mass_upper") * (2000 - GAS_CONSTANT / 0.02) +
                           trend_of(&run, "mass_lower") * 2100) /
                          10;
  const double exact = capacity / (10 * M_PI * 0.2) * log(63.0 / 13);
  advance(&run, 0.95 * exact);
  assert_false(has_warning(&run, "stores no heat"));
  advance(&run, 1.05 * exact);
  assert_true(has_warning(&run, "stores no heat"));
  json_auto_t *records = tfm_records_of(tfm_solver_system(run.solver), TFM_SUMMARISED);
  assert_near(tfm_number_in(records, "cooldown_time") / exact, 1, 0.005);
  simulation_free(&run);
}

/* The wall starts with the temperatures of steady conduction. */
TEST(a_buried_pipe_loses_heat_through_all_its_resistances) {
  simulation run = simulate(PIPE, "depth=1");
  double radius = 0.1, resistance = 1 / (150 * 2 * M_PI * radius);
  for (const layer *own = WALL; own < WALL + 3; radius += own++->thickness)
    resistance += log(1 + own->thickness / radius) / (2 * M_PI * own->conductivity);
  const double conductance = 5 / (resistance + acosh(1 / radius) / (2 * M_PI * 1.5)) +
                             5 / (resistance + 1 / (40 * 2 * M_PI * radius));
  advance(&run, 1);
  assert_near(trend_of(&run, "heat_lost") / (conductance * (340 - AMBIENT)), 1, 1e-6);
  simulation_free(&run);
}

TEST(a_closed_insulated_pipe_keeps_its_energy_as_it_sloshes) {
  const char *path = scratch_file(
      "sloshing.lua",
      "return { geometry = pipe { diameter = 0.2 }, length = 4, cells = 20, heat = {},\n"
      "  upper = { density = ideal_gas { molar_mass = 0.02 }, heat_capacity = 2000 },\n"
      "  lower = { density = 1000, heat_capacity = 4200 }, ends = 'closed', time = { stop = 1 },\n"
      "  initial = { holdup = along { { 0, 0.3 }, { 4, 0.7 } }, pressure = '5 bar',\n"
      "    temperature = along { { 0, 280 }, { 4, 350 } } } }\n");
  simulation run = simulate(path, "time.method=rk4");
  const tfm_diagnostics end = advance(&run, 1);
  show("closed pipe", end.energy_drift);
  assert_at_least(end.kinetic_energy, 0.1);
  assert_near(end.energy_drift, 0, 1e-13);
  simulation_free(&run);
}

TEST(a_gas_is_compressed_along_its_adiabat) {
  simulation run = simulate(GAS, "choke=false");
  const double first = field_of(&run, TFM_PRESSURE)[24];
  finish(&run, 1);
  const double ratio = field_of(&run, TFM_PRESSURE)[24] / first;
  const double rise = 300 * pow(ratio, GAS_CONSTANT / 0.028965 / 1005) - 300;
  assert_at_least(ratio, 3);
  show("adiabat", (named_field(&run, "temperature")[24] - 300) / rise - 1);
  assert_near((named_field(&run, "temperature")[24] - 300) / rise, 1, 0.005);
  simulation_free(&run);
}

static double enthalpy_at(double pressure, double temperature) {
  char point[64];
  snprintf(point, sizeof point, "%.17g,%.17g", pressure, temperature);
  outcome result = RUN(TWOFLUID, "fluid", GAS, "--set", "choke=true", "--at", point, "--json");
  assert_exit(result, 0);
  const double enthalpy = number_at(result.json, "enthalpy_upper");
  outcome_free(&result);
  return enthalpy;
}

TEST(a_real_gas_cools_in_a_choke_at_constant_enthalpy) {
  simulation run = simulate(GAS, "choke=true");
  const double inlet = trend_of(&run, "pressure_left"), cold = trend_of(&run, "temperature_right");
  assert_at_least(inlet, 80e5);
  /* Such a gas cools by 0.3 to 0.5 K a bar. */
  assert_between((320 - cold) / (inlet - 50e5) * 1e5, 0.3, 0.5);
  const double error = (enthalpy_at(50e5, cold) - enthalpy_at(inlet, 320)) /
                       (enthalpy_at(50e5, 320) - enthalpy_at(inlet, 320));
  show("choke", error);
  assert_near(error, 0, 0.005);
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_line_cools_exponentially),
      cmocka_unit_test(heating_and_a_cold_side_stream_give_their_heat_balance),
      cmocka_unit_test(every_term_keeps_the_energy_through_a_shut_in),
      cmocka_unit_test(a_layered_wall_cools_at_the_rate_of_its_slowest_mode),
      cmocka_unit_test(a_buried_pipe_loses_heat_through_all_its_resistances),
      cmocka_unit_test(a_closed_insulated_pipe_keeps_its_energy_as_it_sloshes),
      long_test(a_wall_that_stores_no_heat_gives_the_fluid_s_own_cooldown_and_a_warning),
      long_test(a_gas_is_compressed_along_its_adiabat),
      long_test(a_real_gas_cools_in_a_choke_at_constant_enthalpy),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
