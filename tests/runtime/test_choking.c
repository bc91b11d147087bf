/* Gas through valves, against IEC 60534, and out of an open end. */
#include "tests/support/simulation.h"

#define VALVE TEST_CASE("gas_valve")

/* Pressure over density, which is the square of the isothermal speed of sound. */
static const double METHANE = 8.314462618 * 298.15 / 0.01604;

/* IEC 60534-2-1: kg/h = 3.16 Kv Y sqrt(x p rho), with p in kPa. */
static double flow_by_standard(double kv, double x_t, double high, double low) {
  const double x = fmin(1 - low / high, x_t);
  return 3.16 * kv * (1 - x / (3 * x_t)) * sqrt(x * high / 1000 * high / METHANE) / 3600;
}

static double settled_flow(simulation *run) {
  finish(run, 1);
  return trend_of(run, "v_mass_flow");
}

TEST(gas_passes_as_the_standard_says_at_any_pressure_ratio) {
  const double ratios[] = {0.99, 0.9, 0.6, 0.35, 0.2, 0.01};
  for (size_t i = 0; i < sizeof ratios / sizeof *ratios; i++) {
    const double low = 50e5 * ratios[i];
    simulation run = simulate(VALVE, "low=%.17g", low);
    assert_near(settled_flow(&run) / flow_by_standard(20, 0.7, 50e5, low), 1, 0.003);
    assert_near(trend_of(&run, "v_pressure_drop") / (50e5 - low), 1, 0.003);
    assert_near(trend_of(&run, "v_choked"), ratios[i] < 0.3, 0);
    simulation_free(&run);
  }
}

TEST(a_valve_chokes_in_either_direction_and_at_an_end) {
  const double choked = flow_by_standard(20, 0.7, 50e5, 10e5);
  simulation run = simulate(VALVE, "high=10e5;low=50e5");
  assert_near(settled_flow(&run) / choked, -1, 0.003);
  simulation_free(&run);
  run = simulate(VALVE, "place=1");
  assert_near(settled_flow(&run) / choked, 1, 0.003);
  simulation_free(&run);
}

TEST(x_t_and_the_characteristic_set_the_capacity) {
  simulation run = simulate(VALVE, "valves.v.x_t=0.3;quick_opening=true;opening=0.6");
  assert_near(settled_flow(&run) / flow_by_standard(0.8 * 20, 0.3, 50e5, 10e5), 1, 0.003);
  assert_near(trend_of(&run, "v_opening"), 0.6, 0);
  simulation_free(&run);
}

TEST(a_bore_passes_the_critical_flow_of_a_nozzle) {
  const double gamma = 1.3, jet = 0.84 * M_PI / 4 * 0.015 * 0.015;
  const double critical =
      jet * 50e5 * sqrt(gamma / METHANE * pow(2 / (gamma + 1), (gamma + 1) / (gamma - 1)));
  simulation run = simulate(VALVE, "size=bore");
  assert_near(settled_flow(&run) / critical, 1, 0.005);
  simulation_free(&run);
}

/* A choked flow is in proportion to the pressure. */
TEST(a_line_blows_down_exponentially_and_then_empties) {
  simulation run = simulate(VALVE, "shut_in=true;diameter=0.2;length=1000;place=0.95;low=101325");
  const double held = M_PI / 4 * 0.04 * 950 * 50e5 / METHANE;
  advance(&run, 300);
  assert_near(trend_of(&run, "pressure_left") / 50e5,
              exp(-300 * flow_by_standard(20, 0.7, 50e5, 0) / held), 0.003);
  assert_at_most(advance(&run, 2000).mass_error, 1e-12);
  assert_near(trend_of(&run, "pressure_left"), 101325, 100);
  assert_at_least(trend_of(&run, "liquid_inventory"), 0);
  simulation_free(&run);
}

/* In the centred wave of an isothermal gas, the open end is sonic at 1/e of the first density. */
TEST(a_ruptured_line_chokes_at_its_end_and_goes_on) {
  simulation run = simulate(VALVE, "size=none;smooth=true;shut_in=true;diameter=0.2;length=1000;"
                                   "cells=200;place=1;low=101325");
  advance(&run, 1);
  const double before = trend_of(&run, "mass_upper");
  advance(&run, 2);
  const double exact = M_PI / 4 * 0.04 * 50e5 / sqrt(METHANE) / M_E;
  assert_near((before - trend_of(&run, "mass_upper")) / exact, 1, 0.01);
  assert_true(has_warning(&run, "choked at the right end"));
  simulation_free(&run);
}

TEST(keys_that_do_not_go_together_are_refused) {
  assert_contains(refusal_of_file(VALVE, OVERRIDES("valves.v.bore=0.1")), "give exactly one");
  assert_contains(refusal_of_file(VALVE, OVERRIDES("valves.v.discharge=0.6")), "has no bore");
  assert_contains(refusal_of("valves = { v = { at = 1, loss = 1, characteristic = { { 0.5, 0.6 }, "
                             "{ 1, 0.5 } } } },",
                             NULL),
                  "characteristic[2] has the capacity 0.5 after 0.6");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(gas_passes_as_the_standard_says_at_any_pressure_ratio),
      cmocka_unit_test(a_valve_chokes_in_either_direction_and_at_an_end),
      long_test(x_t_and_the_characteristic_set_the_capacity),
      long_test(a_bore_passes_the_critical_flow_of_a_nozzle),
      long_test(a_line_blows_down_exponentially_and_then_empties),
      long_test(a_ruptured_line_chokes_at_its_end_and_goes_on),
      cmocka_unit_test(keys_that_do_not_go_together_are_refused),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
