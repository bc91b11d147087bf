/* Lines whose fluid flashes: of a table, and of a black oil. */
#include "runtime/studies/findings.h"
#include "tests/support/commands.h"
#include "tests/support/pvt_tables.h"
#include "tests/support/simulation.h"

static const pvt_style OIL = {
    .water = true, .pressures = 30, .temperatures = 13, .label = "oil", .gas = 0.12};

static const double HOUR = 3600;

static int write_tie_back(void **unused) {
  char *text = read_whole_file(TEST_CASE("tie_back"), NULL);
  scratch_file("line.lua", text);
  free(text);
  write_pvt_file("oil.tab", OIL);
  return open_shared_host(unused);
}

#define LINE scratch_path("line.lua")

TEST(a_steady_flow_leaves_with_the_gas_fraction_of_its_table) {
  simulation run = simulate(LINE, "rate=80");
  const pvt_point point = pvt_point_at(OIL, 20e5, trend_of(&run, "temperature_right") - 273.15);
  const double gas = trend_of(&run, "mass_flow_upper_right"), feed = 0.7 * 80;
  const double oil = feed * (1 - PVT_WATER_FRACTION) - gas * (1 - point.vapour);
  assert_near(gas + trend_of(&run, "mass_flow_lower_right"), feed, 1e-9);
  assert_near(trend_of(&run, "mass_flow_water_right"), feed * PVT_WATER_FRACTION, 1e-9);
  assert_near(gas / (gas + oil) / point.gas_fraction, 1, 1e-3);
  assert_at_most(zigzag_of(field_of(&run, TFM_HOLDUP), run.cells), 0.01);
  simulation_free(&run);
}

TEST(injected_gas_stays_gas) {
  simulation plain = simulate(LINE, "lift=0"), lifted = simulate(LINE, "lift=0.5");
  assert_near(trend_of(&lifted, "mass_flow_upper_right") -
                  trend_of(&plain, "mass_flow_upper_right"),
              0.5, 0.02);
  simulation_free(&plain), simulation_free(&lifted);
}

TEST(energy_and_masses_balance_through_a_shut_in_a_blowdown_and_a_restart) {
  simulation run = simulate(LINE, "rate=80");
  advance(&run, 14 * HOUR);
  double least = 1, most = 0;
  for (size_t cell = 0; cell < run.cells; cell++) {
    least = fmin(least, field_of(&run, TFM_HOLDUP)[cell]);
    most = fmax(most, field_of(&run, TFM_HOLDUP)[cell]);
  }
  assert_true(least < 0.01 && most > 0.999);
  advance(&run, 20 * HOUR);
  const run_figures figures = figures_of(run.solver);
  print_message("%ld steps, masses to %.2g, energy to %.2g\n", figures.steps, figures.mass_error,
                figures.energy_budget_error);
  assert_at_most(figures.mass_error, 1e-10);
  assert_at_most(figures.energy_budget_error, 1e-10);
  const double fed = 80 * (0.35 + 0.425 + 1 + 1. / 120 + 0.5 + 3) * HOUR;
  assert_near(trend_of(&run, "mass_water_passed_left") / (PVT_WATER_FRACTION * fed), 1, 1e-6);
  json_auto_t *records = tfm_records_of(tfm_solver_system(run.solver), TFM_SUMMARISED);
  assert_between(tfm_number_in(records, "cooldown_time"), 3 * HOUR, 14 * HOUR);
  simulation_free(&run);
}

TEST(the_steady_line_stays_when_its_cells_are_halved) {
  simulation coarse = simulate(LINE, "longest=50"), fine = simulate(LINE, "longest=25");
  assert_near(trend_of(&coarse, "pressure_drop") / trend_of(&fine, "pressure_drop"), 1, 0.01);
  assert_near(trend_of(&coarse, "liquid_inventory") / trend_of(&fine, "liquid_inventory"), 1, 0.01);
  assert_near(trend_of(&coarse, "temperature_right"), trend_of(&fine, "temperature_right"), 0.05);
  simulation_free(&coarse), simulation_free(&fine);
}

/* Its loss must not draw gas in from beyond the outlet. */
TEST(oil_above_its_bubble_point_passes_a_valve_at_the_outlet) {
  simulation run = simulate(LINE, "pressure=130e5");
  assert_near(trend_of(&run, "mass_upper"), 0, 1e-9);
  advance(&run, 0.4 * HOUR);
  assert_near(trend_of(&run, "mass_upper"), 0, 1e-9);
  assert_at_most((double)figures_of(run.solver).steps, 50);
  simulation_free(&run);
}

TEST(a_state_that_leaves_the_table_stops_with_its_place_and_whole_results) {
  outcome result = RUN(TWOFLUID, "run", "line.lua", "-o", "frozen", "--set", "ambient=200");
  assert_exit(result, 3);
  assert_contains(result.err, "the temperature at s = ");
  assert_contains(result.err, "below 253.15 K");
  assert_contains(result.err, " Pa");
  assert_at_least((double)assert_results_whole("frozen"), 5);
  outcome_free(&result);
}

static double last_of(const char *folder, const char *name) {
  const series all = history_column(folder, name);
  const double last = all.values[all.count - 1];
  free(all.values);
  return last;
}

TEST(a_run_goes_on_from_its_checkpoint_and_from_its_results) {
  EXPECT(0, "", TWOFLUID, "run", "line.lua", "-o", "whole", "--set", "time.stop=4 h");
  EXPECT(0, "", TWOFLUID, "run", "line.lua", "-o", "parts", "--set", "time.stop=3 h");
  EXPECT(0, "", TWOFLUID, "run", "line.lua", "-o", "parts", "--set", "time.stop=4 h", "--resume");
  assert_same_file("whole", "parts", "history.csv");
  EXPECT(0, "", TWOFLUID, "run", "line.lua", "-o", "later", "--set", "time.stop=1", "--set",
         "earlier=whole");
  const char *const kept[] = {"mass_water", "mass_lower", "mass_upper", "energy",
                              "least_temperature"};
  for (size_t i = 0; i < 5; i++) {
    const series later = history_column("later", kept[i]);
    assert_near(later.values[0] / last_of("whole", kept[i]), 1, 1e-5);
    free(later.values);
  }
}

/* Three of the wells that M. Ayoub collected. */
TEST(wells_have_their_measured_bottom_pressures) {
  scratch_file("wells.csv", "oil,gor,water_cut,tubing,depth,api,surface,bottom,wellhead,"
                            "measured.inlet_pressure (psia)\n"
                            "4600,585.5,0.7051,4,6621,32.6,90,212,175,2804\n"
                            "700,588.1,0.65,2.441,6271,32.6,90,212,230,2368\n"
                            "3792,461.4,0.5003,4,6340,32.6,90,212,210,2289\n");
  outcome result = RUN(TWOFLUID, "steady", CASE("well"), "--rows", "wells.csv", "--line", "--json");
  assert_exit(result, 0);
  const json_t *errors = json_object_get(json_object_get(result.json, "errors"), "inlet_pressure");
  assert_near(number_at(errors, "count"), 3, 0);
  assert_between(number_at(errors, "mean_absolute"), fabs(number_at(errors, "mean")), 0.055);
  outcome_free(&result);
}

TEST(a_well_is_steady_wherever_its_bubble_point_lies_in_a_cell) {
  double last = 0;
  for (int wellhead = 300; wellhead <= 420; wellhead += 2) {
    simulation run = simulate(CASE("well"), "oil=600;gor=200;wellhead=%d", wellhead);
    assert_at_least(trend_of(&run, "pressure_left"), last);
    assert_near(field_of(&run, TFM_HOLDUP)[0], 1, 0);
    last = trend_of(&run, "pressure_left");
    simulation_free(&run);
  }
}

TEST(a_black_oil_that_flows_too_cold_warns) {
  simulation warm = simulate(TEST_CASE("random_tie_back"), "seed=2;heat.u_value=0.1"),
             cold = simulate(TEST_CASE("random_tie_back"), "seed=2;heat.u_value=500");
  advance(&warm, 10), advance(&cold, 10);
  assert_false(has_warning(&warm, "correlations"));
  assert_true(has_warning(&cold, "for which its correlations hold"));
  simulation_free(&warm), simulation_free(&cold);
}

TEST(random_lines_keep_their_balances_through_a_shut_in_and_a_restart) {
  for (int seed = 2; seed <= 7; seed++) {
    simulation run = simulate(TEST_CASE("random_tie_back"), "seed=%d", seed);
    const run_figures figures = finish(&run, 6);
    assert_at_most(figures.mass_error, 1e-10);
    assert_at_most(figures.energy_budget_error, 1e-10);
    simulation_free(&run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_steady_flow_leaves_with_the_gas_fraction_of_its_table),
      cmocka_unit_test(injected_gas_stays_gas),
      cmocka_unit_test(energy_and_masses_balance_through_a_shut_in_a_blowdown_and_a_restart),
      cmocka_unit_test(the_steady_line_stays_when_its_cells_are_halved),
      cmocka_unit_test(oil_above_its_bubble_point_passes_a_valve_at_the_outlet),
      cmocka_unit_test(a_state_that_leaves_the_table_stops_with_its_place_and_whole_results),
      cmocka_unit_test(a_run_goes_on_from_its_checkpoint_and_from_its_results),
      long_test(wells_have_their_measured_bottom_pressures),
      long_test(a_well_is_steady_wherever_its_bubble_point_lies_in_a_cell),
      long_test(a_black_oil_that_flows_too_cold_warns),
      long_test(random_lines_keep_their_balances_through_a_shut_in_and_a_restart),
  };
  return cmocka_run_group_tests(tests, write_tie_back, close_shared_host);
}
