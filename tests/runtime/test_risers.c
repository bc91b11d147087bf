/* Lines with risers, with the drag of slugs. TWOFLUID_TEST_ALL_LINES=1 tries 150 random ones. */
#include "tests/support/simulation.h"

static const double full_riser = 860 * 9.81 * 12;

TEST(a_riser_at_low_rates_fills_and_blows_out) {
  simulation run = simulate(CASE("severe_slugging"), "time.stop=290");
  double peak = 0, before = 0, blown[2] = {0};
  for (int second = 100, count = 0; second < 290; second++) {
    const double drop = advance(&run, second).pressure_drop;
    if (before > full_riser / 2 && drop <= full_riser / 2 && count < 2) blown[count++] = second;
    peak = fmax(peak, before = drop);
  }
  assert_between(blown[1] - blown[0], 95, 120);
  assert_near(peak / full_riser, 1, 0.03);
  assert_false(has_warning(&run, "ill-posed"));
  simulation_free(&run);
}

TEST(a_slugging_run_resumes_exactly_wherever_it_pauses) {
  simulation whole = simulate(CASE("severe_slugging"), "cells=40"),
             rest = simulate(CASE("severe_slugging"), "cells=40");
  advance(&whole, 200);
  for (long steps = 1; tfm_solver_time(rest.solver) < 200; steps = steps % 40 + 7) {
    assert_succeeds(tfm_solver_advance_by(rest.solver, 200, steps, &rest.error), rest.error);
    simulation next = simulate(CASE("severe_slugging"), "cells=40");
    tfm_snapshot snapshot = tfm_solver_save(rest.solver);
    assert_succeeds(tfm_solver_restore(next.solver, &snapshot, &next.error), next.error);
    tfm_snapshot_release(&snapshot);
    simulation_free(&rest);
    rest = next;
  }
  assert_near(largest_difference(&whole, &rest, TFM_HOLDUP), 0, 0);
  simulation_free(&whole), simulation_free(&rest);
}

TEST(a_choke_at_its_top_steadies_it) {
  simulation run = simulate(CASE("severe_slugging"), "choke=300;time.stop=900");
  double least = INFINITY, most = 0;
  for (int second = 600; second < 900; second += 5) {
    const double drop = advance(&run, second).pressure_drop;
    least = fmin(least, drop), most = fmax(most, drop);
  }
  assert_at_most((most - least) / full_riser, 0.01);
  simulation_free(&run);
}

TEST(random_lines_keep_their_mass_through_a_ramp_up_a_turn_down_and_a_shut_in) {
  for (int seed = 1; seed <= (getenv("TWOFLUID_TEST_ALL_LINES") ? 150 : 1); seed++) {
    simulation run = simulate(TEST_CASE("random_line"), "seed=%d", seed);
    const run_figures figures = finish(&run, 6);
    assert_at_most(figures.mass_error, 1e-11);
    assert_at_most(figures.energy_budget_error, 0.01);
    simulation_free(&run);
  }
}

/* The hold-up at which riser.lua's gas, at this density, moves by the drift law. */
static double slug_holdup(double density) {
  const double area = M_PI * 0.3 * 0.3 / 4, gas = 6 / density / area, liquid = 10 / 800.0 / area;
  return 1 - gas / (1.2 * (gas + liquid) + 0.35 * sqrt(9.81 * 0.3 * (1 - density / 800)));
}

TEST(four_cells_are_enough_for_a_steady_riser) {
  simulation fine = simulate(TEST_CASE("riser"), "riser_cells=64");
  for (int mirrored = 0; mirrored < 2; mirrored++) {
    simulation run = simulate(TEST_CASE("riser"), "mirrored=%s", mirrored ? "true" : "false");
    for (size_t from_top = 0; from_top < 4; from_top++) {
      const size_t cell = mirrored ? from_top : run.cells - 1 - from_top;
      assert_near(named_field(&run, "holdup")[cell],
                  slug_holdup(named_field(&run, "density_upper")[cell]), 0.005);
    }
    assert_near(fabs(trend_of(&run, "pressure_drop")) / trend_of(&fine, "pressure_drop"), 1, 0.015);
    simulation_free(&run);
  }
  simulation_free(&fine);
}

TEST(steady_names_the_pressure_of_its_segments) {
  outcome result = RUN(TWOFLUID, "steady", TEST_CASE("riser"), "--set", "output.units=metric");
  assert_exit(result, 0);
  assert_contains(result.out, "densities at 30 bar");
  outcome_free(&result);
}

TEST(each_cell_has_its_regime) {
  simulation run = simulate(CASE("riser_line"), "time.stop=1");
  const double *regime = named_field(&run, "regime");
  assert_near(regime[3], 0, 0);
  assert_near(regime[run.cells - 2], 1, 0);
  assert_false(has_warning(&run, "not stratified"));
  simulation_free(&run);
}

TEST(a_riser_without_slugs_is_warned_of) {
  simulation run = simulate(CASE("laboratory"), "friction.slugs=nil;angle=90;time.stop=0.01");
  finish(&run, 1);
  assert_true(has_warning(&run, "not stratified at t = 0 s, s = "));
  assert_true(has_warning(&run, "Add slugs = drift_flux{}"));
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_riser_at_low_rates_fills_and_blows_out),
      cmocka_unit_test(a_slugging_run_resumes_exactly_wherever_it_pauses),
      long_test(a_choke_at_its_top_steadies_it),
      long_test(random_lines_keep_their_mass_through_a_ramp_up_a_turn_down_and_a_shut_in),
      long_test(four_cells_are_enough_for_a_steady_riser),
      long_test(steady_names_the_pressure_of_its_segments),
      cmocka_unit_test(each_cell_has_its_regime),
      long_test(a_riser_without_slugs_is_warned_of),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
