/* Wells, risers and chokes: one answer on any grid, sound starts, and true causes. */
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#define LINES TEST_CASE("hard_lines")

TEST(a_well_on_long_cells_has_the_pressure_of_short_ones) {
  for (int rigid = 0; rigid < 2; rigid++) {
    const char *model = rigid ? "true" : "false";
    simulation coarse = simulate(LINES, "line=well;rigid=%s", model);
    simulation fine = simulate(LINES, "line=well;rigid=%s;scheme.split=8", model);
    finish(&coarse, 1);
    assert_near(trend_of(&coarse, "pressure_left") / trend_of(&fine, "pressure_left"), 1, 0.01);
    assert_at_most(zigzag_of(named_field(&coarse, "holdup"), coarse.cells), 0.01);
    simulation_free(&coarse);
    simulation_free(&fine);
  }
}

TEST(slug_flow_has_one_surge_on_four_grids) {
  double least = INFINITY, most = 0;
  for (int parts = 1; parts <= 8; parts *= 2) {
    simulation run = simulate(LINES, "line=slugs;scheme.split=%d", parts);
    const run_figures figures = finish(&run, 100);
    assert_at_most((double)figures.steps, 299);
    assert_at_most(figures.energy_budget_error, 1e-4);
    const double surge = tfm_solver_statistics(run.solver).surge_volume;
    least = fmin(least, surge), most = fmax(most, surge);
    simulation_free(&run);
  }
  assert_at_most(most / least, 1.02);
}

TEST(a_riser_settles_after_its_pressure_is_lowered) {
  simulation run = simulate(LINES, "line=riser");
  assert_at_most((double)finish(&run, 240).steps, 500);
  assert_at_most(zigzag_of(named_field(&run, "holdup"), run.cells), 0.01);
  simulation_free(&run);
}

/* K G j / 2 lies between its values at the two pressures. */
TEST(a_choke_drops_the_same_anywhere_on_a_level_topside) {
  const double area = M_PI / 4 * 0.2032 * 0.2032, mass_flux = (0.5625 + 7.5) / area;
  double least = INFINITY, most = 0;
  for (int trial = 0; trial < 6; trial++) {
    simulation run = simulate(LINES, "line=choked_riser;at=%d;scheme.split=%d",
                              4620 + 35 * (trial / 2), 1 + trial % 2);
    assert_at_most((double)finish(&run, 10).steps, 300);
    const double drop = trend_of(&run, "choke_pressure_drop");
    const double gas_before = 0.5625 * 1.77e5 / (5e5 + drop), gas_after = 0.5625 * 1.77e5 / 5e5;
    assert_between(drop / (735.0 / 2 * mass_flux / area) - 7.5 / 735, gas_before, gas_after);
    least = fmin(least, drop), most = fmax(most, drop);
    simulation_free(&run);
  }
  assert_at_most(most / least, 1.01);
}

TEST(a_well_with_lift_gas_starts_steady) {
  for (int trial = 0; trial < 6; trial++) {
    simulation run = simulate(LINES, "line=gas_lift;initial.exact=true;rigid=%s;sources.tie.at=%d",
                              trial % 2 ? "true" : "false", 110 + 300 * (trial / 2));
    const double bottom = trend_of(&run, "pressure_left"), full_well = 722 * 9.81 * 2148;
    assert_near(named_field(&run, "holdup")[0], 1, 1e-3);
    assert_between(bottom - 23e5, 0.3 * full_well, 0.9 * full_well);
    finish(&run, 1);
    assert_near(trend_of(&run, "pressure_left") / bottom, 1, 1e-6);
    simulation_free(&run);
  }
}

TEST(the_budgets_close_through_a_shut_in_and_a_restart) {
  const char *const lines[] = {"line=s_riser", "line=restart;rigid=true"};
  for (size_t i = 0; i < 2; i++) {
    simulation run = simulate(LINES, "%s", lines[i]);
    for (size_t cell = 0; cell < run.cells; cell++)
      assert_between(named_field(&run, "holdup")[cell], 0, 1);
    const run_figures figures = finish(&run, 140);
    assert_at_most(figures.mass_error, 1e-12);
    assert_at_most(figures.energy_budget_error, 0.01);
    simulation_free(&run);
  }
}

TEST(a_line_that_is_fed_against_a_shut_valve_names_it) {
  simulation run = simulate(LINES, "line=dead_head");
  assert_int_equal(tfm_solver_advance(run.solver, 1000, &run.error), TFM_BREAKDOWN);
  assert_contains(run.error.message, "as dense as the lower");
  assert_contains(run.error.message, "valves.first at s = 214 m is shut");
  simulation_free(&run);
}

TEST(a_mirrored_line_gives_the_mirrored_answer) {
  simulation one = simulate(LINES, "line=tie_in");
  simulation other = simulate(LINES, "line=tie_in;mirrored=true");
  finish(&one, 10), finish(&other, 10);
  assert_near(trend_of(&one, "pressure_drop") / trend_of(&other, "pressure_drop"), -1, 1e-9);
  for (size_t cell = 0; cell < one.cells; cell++)
    assert_near(named_field(&one, "holdup")[cell],
                named_field(&other, "holdup")[one.cells - 1 - cell], 1e-8);
  simulation_free(&one);
  simulation_free(&other);
}

TEST(a_peak_between_two_frames_is_not_missed) {
  outcome result = RUN(TWOFLUID, "run", LINES, "-o", "trip", "--set", "line=trip", "--set",
                       "output.every=600", "--json");
  simulation run = simulate(LINES, "line=trip");
  double peak = 0;
  for (int time = 2400; time < 2700; time++) {
    advance(&run, time);
    peak = fmax(peak, trend_of(&run, "pressure_left"));
  }
  assert_at_least(peak, number_at(result.json, "inlet_pressure") + 2e5);
  assert_near(number_at(result.json, "peak_inlet_pressure") / peak, 1, 2e-3);
  outcome_free(&result);
  simulation_free(&run);
}

TEST(a_run_that_crawls_says_where_and_why) {
  simulation run = simulate(LINES, "line=trip;time.rtol=1e-11;time.stop=30 d");
  for (int time = 2400; time < 2600 && !has_warning(&run, "the run crawls"); time++)
    advance(&run, time);
  assert_true(has_warning(&run, "changes fastest"));
  assert_true(has_warning(&run, "Near s = "));
  simulation_free(&run);
}

TEST(a_force_of_the_case_keeps_a_name_that_the_model_uses_too) {
  EXPECT(0, "", "cp", CASE("riser_line"), "pipeline.lua");
  scratch_file("own.lua", "local case = require 'pipeline'\n"
                          "case.forces = { interface_pressure = function() return {} end }\n"
                          "return case\n");
  EXPECT(0, "", TWOFLUID, "generate", "own.lua", "-o", "own");
  char *source = read_scratch("own/kernels.c");
  assert_contains(source, "\"interface_pressure_work\"");
  assert_contains(source, "\"slug_interface_pressure_work\"");
  free(source);
}

TEST(an_inlet_tank_survives_backflow) {
  simulation run = simulate(TEST_CASE("inlet_tank"), ";");
  double least = INFINITY, most = 0;
  for (int time = 100; time <= 300; time++) {
    assert_at_most(advance(&run, time).mass_error, 1e-12);
    least = fmin(least, trend_of(&run, "pressure_drop"));
    most = fmax(most, trend_of(&run, "pressure_drop"));
  }
  /* In severe slugging the riser fills, and then blows out. */
  const double full_riser = 856 * 9.81 * 14.94;
  assert_near(most / full_riser, 1, 0.1);
  assert_at_most(least / full_riser, 0.7);
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(a_well_on_long_cells_has_the_pressure_of_short_ones),
      long_test(slug_flow_has_one_surge_on_four_grids),
      long_test(a_riser_settles_after_its_pressure_is_lowered),
      long_test(a_choke_drops_the_same_anywhere_on_a_level_topside),
      cmocka_unit_test(a_well_with_lift_gas_starts_steady),
      long_test(the_budgets_close_through_a_shut_in_and_a_restart),
      long_test(a_line_that_is_fed_against_a_shut_valve_names_it),
      long_test(a_mirrored_line_gives_the_mirrored_answer),
      long_test(a_peak_between_two_frames_is_not_missed),
      long_test(a_run_that_crawls_says_where_and_why),
      long_test(a_force_of_the_case_keeps_a_name_that_the_model_uses_too),
      long_test(an_inlet_tank_survives_backflow),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
