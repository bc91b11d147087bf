/* Friction, terrain, open ends and steady starts. */
#include "tests/support/simulation.h"

static void assert_stays_steady(const char *path, const char *settings) {
  simulation start = simulate(path, "%s", settings), run = simulate(path, "%s", settings);
  assert_succeeds(tfm_solver_advance_by(run.solver, 1e9, 1000, &run.error), run.error);
  assert_figure(largest_difference(&start, &run, TFM_HOLDUP), 5e-14);
  assert_figure(largest_difference(&start, &run, TFM_U_LOWER), 5e-14);
  assert_at_most(tfm_solver_diagnostics(run.solver).energy_budget_error, 1e-9);
  assert_contains(figures_of(run.solver).start, "equilibrium 1 of 1");
  simulation_free(&start);
  simulation_free(&run);
}

TEST(a_steady_start_stays_steady_for_a_thousand_steps) {
  assert_stays_steady(CASE("gas_ramp_up"), "gas_after=0.02");
  assert_stays_steady(TEST_CASE("line"), "hills=0.004");
  assert_stays_steady(TEST_CASE("line"), "hills=0.004;reverse=1");
  assert_stays_steady(TEST_CASE("line"), "hills=0.004;scheme.advection=limited");
  assert_stays_steady(TEST_CASE("line"), "upper=25;lower=0.02");
  assert_stays_steady(CASE("kelvin_helmholtz"), "wave=nil");
}

TEST(a_steady_start_over_hills_stays_steady_until_the_inflow_changes) {
  simulation start = simulate(CASE("hilly_line"), ";"), run = simulate(CASE("hilly_line"), ";");
  advance(&run, 299);
  assert_at_most(largest_difference(&start, &run, TFM_HOLDUP), 1e-9);
  advance(&run, 2000);
  assert_at_least(largest_difference(&start, &run, TFM_HOLDUP), 0.05);
  simulation_free(&start);
  simulation_free(&run);
}

TEST(doubling_the_gas_sweeps_out_just_the_surplus_liquid) {
  const char *schemes[] = {"limited", "central"};
  for (int i = 0; i < 2; i++) {
    simulation run = simulate(CASE("gas_ramp_up"), "scheme.advection=%s;cells=100", schemes[i]);
    const double area = run.setup->section.area, volume = area * 1000;
    const tfm_diagnostics before = advance(&run, 0), surge = advance(&run, 1000);
    const tfm_diagnostics after = advance(&run, 30000);
    assert_near(before.liquid_inventory / volume, 0.501699, 1e-6);
    assert_near(after.liquid_inventory / volume, 0.354028, 1e-6);
    assert_near(before.pressure_drop, 954.474, 1e-3);
    assert_near(after.pressure_drop, 1721.859, 5e-3);
    assert_near(after.liquid_passed_left * 1003 / 30000, 1, 1e-11);
    assert_figure((after.liquid_inventory - before.liquid_inventory) /
                          (after.liquid_passed_left - after.liquid_passed_right) -
                      1,
                  5e-13);
    /* The outlet reports its own flow, not the inlet's. */
    assert_near(surge.flow_lower_left * 1003, 1, 1e-12);
    assert_at_least(surge.flow_lower_right * 1003, 1.5);
    assert_near(field_of(&run, TFM_PRESSURE)[99], 1e5 + 5 * 1.721859, 1e-3);
    simulation_free(&run);
  }
}

TEST(rk4_stays_fourth_order_under_a_changing_inflow) {
  const char *flows[] = {"smooth", "ramp", "step"};
  for (int i = 0; i < 3; i++) {
    simulation runs[3];
    for (int level = 0; level < 3; level++) {
      runs[level] =
          simulate(TEST_CASE("line"), "flow=%s;time.step=%g", flows[i], ldexp(0.05, -level));
      const run_figures statistics = finish(runs + level, 1);
      assert_at_most(statistics.flow_error, 1e-14);
      assert_at_most(statistics.mass_error, 1e-14);
    }
    assert_near(log2(largest_difference(runs, runs + 1, TFM_HOLDUP) /
                     largest_difference(runs + 1, runs + 2, TFM_HOLDUP)),
                4, 0.3);
    for (int level = 0; level < 3; level++)
      simulation_free(runs + level);
  }
}

TEST(a_step_in_the_inflow_takes_effect_at_its_time) {
  simulation run = simulate(TEST_CASE("line"), "flow=step;time.step=0.02");
  const double area = run.setup->section.area;
  assert_near(advance(&run, 1.04).flow_upper_left / area, 0.3, 1e-14);
  const tfm_diagnostics end = advance(&run, 4);
  assert_near(end.flow_upper_left / area, 0.45, 1e-14);
  assert_near(end.liquid_passed_left / area, 0.05 * (1.05 + 1.5 * 2.95), 1e-14);
  assert_at_most(end.energy_budget_error, 1e-9);
  simulation_free(&run);
}

TEST(steps_land_on_the_jumps_and_kinks_of_an_inflow_function) {
  const char *steps[] = {"time.step=0.1", "time.cfl=0.5", "time.rtol=1e-4"};
  const double expected = 0.05 * (4 + 0.008 + 2.03 * 2.03 / 2 + 2.03 * 1.97);
  for (int i = 0; i < 3; i++) {
    simulation run = simulate(TEST_CASE("line"), "flow=pulse;%s", steps[i]);
    assert_near(advance(&run, 4).liquid_passed_left / run.setup->section.area / expected - 1, 0,
                1e-13);
    simulation_free(&run);
  }
}

TEST(a_pressure_that_no_real_fluid_would_bear_is_reported) {
  const char *pressures[] = {"1e5", "0", "0.5"}, *advice[] = {NULL, NULL, "gas would expand"};
  for (int i = 0; i < 3; i++) {
    simulation run = simulate(TEST_CASE("line"), "ends.right.pressure=%s", pressures[i]);
    advance(&run, 0);
    assert_true(advice[i] ? has_warning(&run, advice[i]) : !tfm_solver_warning(run.solver, 0));
    simulation_free(&run);
  }
  simulation run = simulate(CASE("hilly_line"), "ends.right.pressure=5000");
  advance(&run, 0);
  assert_true(has_warning(&run, "column would part"));
  simulation_free(&run);
}

TEST(a_steady_start_does_not_depend_on_the_step) {
  simulation fine = simulate(CASE("hilly_line"), "cells=20;time.step=1");
  simulation coarse = simulate(CASE("hilly_line"), "cells=20;time.step=%g",
                               0.9 * figures_of(fine.solver).stable_step);
  assert_at_most(largest_difference(&fine, &coarse, TFM_HOLDUP), 1e-10);
  simulation_free(&fine);
  simulation_free(&coarse);
}

TEST(a_misspelt_field_in_a_closure_is_named) {
  assert_contains(refusal_of("friction = closure { wall = function() return 0.01 end,"
                             " interface = function(flow) return flow.upper.walfactor end },",
                             NULL),
                  "no field 'walfactor'; there are area, density, hydraulic_diameter");
}

TEST(an_inflow_at_the_right_gives_the_mirror_image) {
  const char *settings = "hills=0.004;flow=ramp;time.step=0.05;time.stop=60";
  simulation left = simulate(TEST_CASE("line"), "%s", settings);
  simulation right = simulate(TEST_CASE("line"), "%s;reverse=1", settings);
  assert_near(advance(&left, 60).pressure_drop + advance(&right, 60).pressure_drop, 0, 1e-9);
  double miss = 0;
  for (size_t cell = 0; cell < 50; cell++)
    miss += fabs(field_of(&left, TFM_HOLDUP)[cell] - field_of(&right, TFM_HOLDUP)[49 - cell]);
  assert_at_most(miss, 1e-10);
  simulation_free(&left);
  simulation_free(&right);
}

TEST(the_inlet_holdup_counts_only_where_both_waves_enter) {
  const char *flows[] = {"upper=0.3", "upper=25;lower=0.05"};
  for (int fast = 0; fast < 2; fast++) {
    simulation plain = simulate(TEST_CASE("line"), "%s", flows[fast]);
    simulation given = simulate(TEST_CASE("line"), "%s;inlet_holdup=0.04", flows[fast]);
    finish(&plain, 1);
    finish(&given, 1);
    assert_true((largest_difference(&plain, &given, TFM_HOLDUP) > 1e-9) == fast);
    assert_true(has_warning(&given, "holdup is not used") == !fast);
    if (fast) assert_near(field_of(&given, TFM_U_LOWER)[0], 0.05 / 0.04, 1e-12);
    simulation_free(&plain);
    simulation_free(&given);
  }
}

static double wave_height(simulation *run) {
  double height = 0;
  for (size_t cell = 0; cell < run->cells; cell++)
    height = fmax(height, fabs(field_of(run, TFM_HOLDUP)[cell] - 0.5));
  return height;
}

TEST(waves_leave_through_an_outflow_with_little_reflection) {
  const char *path =
      write_case("local function hump(s) return 0.5 + 1e-4 * math.exp(-50 * (s - 1) ^ 2) end",
                 "ends = { left = outflow { pressure = 0 }, right = outflow { pressure = 0 } },\n"
                 "initial = { holdup = hump, u_upper = param('u', 0), u_lower = param('u', 0) },\n"
                 "time = { stop = 20 },\ncells = 400,");
  const double speeds[] = {0, 0.1};
  for (int i = 0; i < 2; i++) {
    simulation run = simulate(path, "u=%g", speeds[i]);
    assert_at_most(advance(&run, 14).energy_budget_error, 1e-9);
    /* Each of the two waves had half of the hump's height. */
    assert_at_most(wave_height(&run) / 0.5e-4, i == 0 ? 0.008 : 0.03);
    simulation_free(&run);
  }
}

TEST(backflow_at_the_outlet_is_counted_and_reported) {
  simulation run = simulate(TEST_CASE("line"), "flow=stop;hills=0.004;time.stop=200");
  const run_figures statistics = finish(&run, 200);
  assert_true(has_warning(&run, "backflow"));
  assert_at_most(statistics.mass_error, 1e-13);
  assert_at_most(statistics.flow_error, 1e-13);
  simulation_free(&run);
}

TEST(a_level_interface_over_rough_terrain_stays_at_rest) {
  const char *settings[] = {"round=0", "round=1", "with_friction=1;time.relaxation=true"};
  for (int i = 0; i < 3; i++) {
    simulation run = simulate(TEST_CASE("lake"), "%s", settings[i]);
    finish(&run, 3);
    assert_figure(largest_speed(&run), 3e-15);
    simulation_free(&run);
  }
}

TEST(sloshing_over_terrain_conserves_energy) {
  simulation run = simulate(TEST_CASE("lake"), "tilt=0.002;time.step=0.0005;time.stop=10");
  assert_at_most(finish(&run, 10).energy_budget_error, 1e-12);
  assert_figure(tfm_solver_diagnostics(run.solver).energy_drift, 1e-15);
  assert_at_least(largest_speed(&run), 0.01);
  simulation_free(&run);
}

TEST(the_budget_closes_with_friction_from_rest) {
  const char *cases[][2] = {
      {TEST_CASE("lake"), "tilt=0.002;with_friction=1;time.step=0.002;time.stop=10"},
      {TEST_CASE("lake"), "tilt=0.002;with_friction=1;time.relaxation=true"},
      {TEST_CASE("line"), "flow=smooth;hills=0.004;time.step=0.02;time.stop=40"},
      {TEST_CASE("line"), "flow=smooth;hills=0.004;time.relaxation=true;time.stop=40"},
      {TEST_CASE("duct"),
       "with_friction=1;ends=periodic;hills=0.002;pressure_gradient=-30;time.step=0.005"}};
  for (int i = 0; i < 5; i++) {
    simulation run = simulate(cases[i][0], "%s", cases[i][1]);
    assert_figure(finish(&run, 10).energy_budget_error, run.setup->time.relaxation ? 3e-16 : 1e-11);
    const tfm_diagnostics end = tfm_solver_diagnostics(run.solver);
    assert_at_least(end.wall_dissipation / end.energy, 1e-5);
    assert_true(end.interface_dissipation > 0 && end.numerical_dissipation == 0);
    simulation_free(&run);
  }
}

TEST(a_tilted_periodic_duct_falls_freely_and_gravity_is_its_drive) {
  simulation run = simulate(write_case("", "ends = 'periodic',\ninclination = -30,"), "gravity=10");
  const tfm_diagnostics end = advance(&run, 0.5);
  assert_near(field_of(&run, TFM_U_LOWER)[3], 2.5, 1e-12);
  assert_near(field_of(&run, TFM_U_UPPER)[3], 2.5, 1e-12);
  assert_near(end.drive_work / end.kinetic_energy, 1, 1e-12);
  simulation_free(&run);
}

TEST(a_steady_start_sets_the_drive_of_a_periodic_duct) {
  simulation run = simulate(CASE("kelvin_helmholtz"), "wave=nil");
  assert_near(figures_of(run.solver).pressure_gradient, -87.87255, 1e-5);
  assert_near(advance(&run, 0.1).pressure_drop, 87.87255, 1e-5);
  simulation_free(&run);
}

TEST(an_inflow_that_starts_with_an_infinite_slope_is_refused) {
  simulation run = try_simulate(TEST_CASE("line"), "flow=root");
  assert_null(run.solver);
  assert_contains(run.error.message, "no finite slope at t = 0");
  simulation_free(&run);
}

TEST(central_advection_refuses_a_steady_start_of_one_fluid) {
  simulation run = try_simulate(TEST_CASE("line"), "upper=0;hills=0.2");
  assert_null(run.solver);
  assert_contains(run.error.message, "fills the duct. Set scheme.advection = \"limited\"");
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_steady_start_stays_steady_for_a_thousand_steps),
      cmocka_unit_test(a_steady_start_over_hills_stays_steady_until_the_inflow_changes),
      cmocka_unit_test(doubling_the_gas_sweeps_out_just_the_surplus_liquid),
      cmocka_unit_test(rk4_stays_fourth_order_under_a_changing_inflow),
      cmocka_unit_test(a_step_in_the_inflow_takes_effect_at_its_time),
      cmocka_unit_test(steps_land_on_the_jumps_and_kinks_of_an_inflow_function),
      cmocka_unit_test(a_pressure_that_no_real_fluid_would_bear_is_reported),
      cmocka_unit_test(a_steady_start_does_not_depend_on_the_step),
      cmocka_unit_test(a_misspelt_field_in_a_closure_is_named),
      cmocka_unit_test(an_inflow_at_the_right_gives_the_mirror_image),
      cmocka_unit_test(the_inlet_holdup_counts_only_where_both_waves_enter),
      cmocka_unit_test(waves_leave_through_an_outflow_with_little_reflection),
      cmocka_unit_test(backflow_at_the_outlet_is_counted_and_reported),
      cmocka_unit_test(a_level_interface_over_rough_terrain_stays_at_rest),
      cmocka_unit_test(sloshing_over_terrain_conserves_energy),
      cmocka_unit_test(the_budget_closes_with_friction_from_rest),
      cmocka_unit_test(a_tilted_periodic_duct_falls_freely_and_gravity_is_its_drive),
      cmocka_unit_test(a_steady_start_sets_the_drive_of_a_periodic_duct),
      cmocka_unit_test(an_inflow_that_starts_with_an_infinite_slope_is_refused),
      cmocka_unit_test(central_advection_refuses_a_steady_start_of_one_fluid),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
