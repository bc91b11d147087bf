/* Lines with a compressible gas. */
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#define LINE TEST_CASE("gas_line")
#define PARTS TEST_CASE("gas_parts")

static double churchill_fanning(double reynolds, double roughness) {
  const double a = pow(-2.457 * log(pow(7 / reynolds, 0.9) + 0.27 * roughness), 16);
  return 2 * pow(pow(8 / reynolds, 12) + pow(a + pow(37530 / reynolds, 16), -1.5), 1. / 12);
}

TEST(a_dry_line_follows_the_isothermal_law) {
  simulation run = simulate(LINE, "liquid=0");
  const double inlet = trend_of(&run, "pressure_left"), flux = 64.7 / (M_PI / 4 * 0.355 * 0.355);
  const double loss = 4 * churchill_fanning(flux * 0.355 / 1.4e-5, 4.5e-5 / 0.355) * 30000 / 0.355;
  assert_near((inlet * inlet - 56e5 * 56e5) /
                  (flux * flux * 56e5 / 45 * (loss + 2 * log(inlet / 56e5))),
              1, 1e-3);
  simulation_free(&run);
}

/* The expected values here and next are from an independent solver, with donor cells. */
TEST(a_wet_line_has_its_known_pressure_and_holdup) {
  simulation run = simulate(LINE, "law=ideal");
  assert_near(field_of(&run, TFM_PRESSURE)[0] / 99.1e5, 1, 0.01);
  assert_near(field_of(&run, TFM_HOLDUP)[0] / 0.0246, 1, 0.01);
  assert_near(field_of(&run, TFM_HOLDUP)[99] / 0.0173, 1, 0.01);
  assert_near(named_field(&run, "density_upper")[0] / field_of(&run, TFM_PRESSURE)[0] * 56e5, 45,
              0.01);
  simulation_free(&run);
}

TEST(an_undulating_line_packs_in_its_known_time) {
  simulation run = simulate(CASE("line_packing"), "time.stop=300");
  const tfm_diagnostics start = advance(&run, 0);
  assert_near(start.pressure_drop / 1.325e5, 1, 0.01);
  assert_near(start.liquid_inventory / 22.7, 1, 0.01);
  int seconds = 150;
  while (advance(&run, seconds).flow_upper_right < 1.45 * start.flow_upper_right && seconds < 300)
    seconds++;
  assert_near(seconds / 193., 1, 0.05);
  simulation_free(&run);
}

TEST(each_mass_balances_through_a_ramp_up_a_turn_down_and_a_shut_in) {
  const double ramps[] = {1.5, 0.3, 0};
  for (size_t i = 0; i < 3; i++) {
    simulation run = simulate(LINE, "ramp=%g;liquid_ramp=%g;time.stop=2e4", ramps[i], ramps[i]);
    const double upper = trend_of(&run, "mass_upper"), lower = trend_of(&run, "mass_lower");
    const double fed = 30 * (1 + ramps[i]) + (2e4 - 60) * ramps[i];
    assert_at_most(finish(&run, 4).mass_error, 1e-13);
    assert_near((trend_of(&run, "mass_upper") + trend_of(&run, "mass_upper_passed_right")) /
                    (upper + 64.7 * fed),
                1, 1e-10);
    assert_near((trend_of(&run, "mass_lower") + trend_of(&run, "mass_lower_passed_right")) /
                    (lower + 4.75 * fed),
                1, 1e-10);
    simulation_free(&run);
  }
}

static const char *line_with_table(void) {
  scratch_file("gas.csv", "Pressure (bar),Density (kg/m3)\n14,11.25\n70,56.25\n112,90\n");
  char *text = read_whole_file(LINE, NULL);
  const char *path = scratch_file("line.lua", text);
  free(text);
  return path;
}

TEST(a_function_and_a_table_give_the_line_of_the_law_that_they_state) {
  simulation ideal = simulate(LINE, "law=ideal");
  const char *laws[] = {"function", "table"};
  for (size_t i = 0; i < 2; i++) {
    simulation run = simulate(line_with_table(), "law=%s", laws[i]);
    assert_at_most(largest_difference(&run, &ideal, TFM_PRESSURE), 0.01);
    simulation_free(&run);
  }
  simulation_free(&ideal);
}

TEST(an_inflow_packs_a_closed_line_and_its_tank) {
  const char *parts[] = {"closed", "closed,tank"};
  for (int tank = 0; tank <= 1; tank++) {
    simulation run = simulate(PARTS, "parts=%s", parts[tank]);
    const double duct = M_PI / 4 * 0.09 * 4000, gas = 0.8 * duct + 500 * tank;
    const double per_pressure = 0.019 / (8.314462618 * 313.15);
    const double fed = 600 * 0.5e6 / 86400 * 101325 * 0.019 / (8.314462618 * 288.15);
    const double oil = 600 * 1000 * 0.158987294928 / 86400 * 910 / 900;
    assert_at_most(finish(&run, 1).mass_error, 1e-13);
    assert_near(trend_of(&run, "pressure_right") * per_pressure * (gas - oil) /
                    (30e5 * per_pressure * gas + fed),
                1, 2e-3);
    simulation_free(&run);
  }
}

TEST(the_budgets_close_as_a_valve_shuts_and_opens_beside_a_source) {
  simulation run = simulate(PARTS, "parts=fittings,mirrored");
  advance(&run, 140);
  const double passed = trend_of(&run, "gate_liquid_passed");
  assert_at_least(advance(&run, 390).pressure_drop / -1e6, 1);
  assert_near(trend_of(&run, "gate_liquid_passed"), passed, 1e-12);
  const run_figures figures = finish(&run, 1);
  assert_at_most(figures.mass_error, 1e-13);
  assert_at_most(figures.energy_budget_error, 1e-3);
  for (size_t cell = 0; cell < run.cells; cell++)
    assert_between(named_field(&run, "salt")[cell], -1e-3, 1 + 1e-3);
  simulation_free(&run);
}

TEST(a_state_that_the_model_cannot_hold_stops_the_run_with_whole_results) {
  EXPECT(3, "enters at the left end faster than its sound", TWOFLUID, "run", TEST_CASE("gas_valve"),
         "-o", "sonic", "--set", "size=none", "--set", "smooth=true", "--set", "low=1e4", "--set",
         "output.every=1e-3", "--set", "time.stop=1");
  EXPECT(3, "above 1.12e+07 Pa, the most for which upper.density is known", TWOFLUID, "run",
         line_with_table(), "-o", "beyond", "--set", "law=table", "--set", "ramp=2", "--set",
         "output.every=5");
  assert_at_least((double)assert_results_whole("sonic"), 5);
  assert_at_least((double)assert_results_whole("beyond"), 5);
}

TEST(a_line_goes_on_when_its_outlet_chokes_or_its_liquid_is_in_tension) {
  EXPECT(0, "the flow is choked at the right end", TWOFLUID, "run", LINE, "-o", "choked", "--set",
         "length=300", "--set", "ramp=60", "--set", "output.every=5");
  EXPECT(0, "s = 997.5 m", TWOFLUID, "run", CASE("valve_closure"), "-o", "parted", "--set",
         "speed=2");
}

TEST(a_resumed_run_is_the_unbroken_one) {
  EXPECT(0, "", TWOFLUID, "run", CASE("line_packing"), "-o", "whole", "--set", "time.stop=200");
  EXPECT(0, "", TWOFLUID, "run", CASE("line_packing"), "-o", "parts", "--set", "time.stop=100");
  EXPECT(0, "", TWOFLUID, "run", CASE("line_packing"), "-o", "parts", "--set", "time.stop=200",
         "--resume");
  assert_same_file("whole", "parts", "history.csv");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_dry_line_follows_the_isothermal_law),
      cmocka_unit_test(a_wet_line_has_its_known_pressure_and_holdup),
      long_test(an_undulating_line_packs_in_its_known_time),
      cmocka_unit_test(each_mass_balances_through_a_ramp_up_a_turn_down_and_a_shut_in),
      long_test(a_function_and_a_table_give_the_line_of_the_law_that_they_state),
      long_test(an_inflow_packs_a_closed_line_and_its_tank),
      long_test(the_budgets_close_as_a_valve_shuts_and_opens_beside_a_source),
      long_test(a_state_that_the_model_cannot_hold_stops_the_run_with_whole_results),
      long_test(a_line_goes_on_when_its_outlet_chokes_or_its_liquid_is_in_tension),
      long_test(a_resumed_run_is_the_unbroken_one),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
