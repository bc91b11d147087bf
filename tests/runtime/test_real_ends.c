/* Ends that fill, purge, shut in, spill and run dry. */
#include "tests/support/simulation.h"

#define FLOWLINE TEST_CASE("flowline")

TEST(a_dry_pipe_fills_with_just_what_enters) {
  const struct {
    const char *settings;
    double seconds;
  } fills[] = {{"story=fill", 600}, {"story=late_fill", 590}, {"story=fill;mirrored=true", 600}};
  for (size_t i = 0; i < 3; i++) {
    simulation run = simulate(FLOWLINE, "%s", fills[i].settings);
    const run_figures figures = finish(&run, 10);
    const tfm_diagnostics end = tfm_solver_diagnostics(run.solver);
    assert_near(fmax(end.liquid_passed_left, -end.liquid_passed_right), 1.5e-3 * fills[i].seconds,
                1e-12);
    assert_near(end.liquid_inventory, end.liquid_passed_left - end.liquid_passed_right, 1e-12);
    assert_at_most((double)figures.steps, 700);
    assert_figure(figures.energy_budget_error, 3e-4);
    simulation_free(&run);
  }
}

TEST(gas_purges_a_full_pipe) {
  simulation run = simulate(FLOWLINE, "story=purge");
  const double full = advance(&run, 0).liquid_inventory;
  /* Until the gas breaks through, it pushes out its own volume. */
  assert_near(full - advance(&run, 20).liquid_inventory, 20 * 0.03 / 1.2, 1e-9);
  assert_at_most(finish(&run, 1).energy_budget_error, 1e-2);
  assert_at_most(trend_of(&run, "liquid_inventory"), 0.6 * full);
  simulation_free(&run);
}

TEST(a_shut_in_riser_draws_no_liquid_where_backflow_bars_it) {
  const char *choices[] = {"upper", "none"};
  for (size_t i = 0; i < 2; i++) {
    simulation run = simulate(FLOWLINE, "story=shut_in;backflow=%s", choices[i]);
    double held = advance(&run, 20).liquid_inventory;
    for (int output = 1; output <= 10; output++) {
      const double now = advance(&run, 20 + 20.0 * output).liquid_inventory;
      assert_at_most(now, held + 1e-12);
      held = now;
    }
    simulation_free(&run);
  }
}

TEST(an_outlet_pressure_in_time_lifts_the_whole_line_and_moves_nothing) {
  simulation start = simulate(FLOWLINE, "story=blow_down");
  simulation run = simulate(FLOWLINE, "story=blow_down");
  const double times[] = {10, 15, 40}, falls[] = {0, 5e4, 1e5};
  for (size_t i = 0; i < 3; i++) {
    advance(&run, times[i]);
    assert_near(field_of(&start, TFM_PRESSURE)[7] - field_of(&run, TFM_PRESSURE)[7], falls[i],
                1e-6);
    assert_at_most(largest_difference(&start, &run, TFM_HOLDUP), 1e-12);
  }
  simulation_free(&start);
  simulation_free(&run);
}

/* Of the lower fluid in the pipe of flowline.lua. */
static double froude_number(double level, double discharge) {
  const double angle = 2 * acos(1 - level / 0.1), area = 0.005 * (angle - sin(angle));
  return discharge / area / sqrt(9.81 * area / (0.2 * sin(angle / 2)));
}

TEST(a_held_level_backs_a_pipe_up_and_an_overfall_draws_it_down_towards_critical) {
  simulation run = simulate(FLOWLINE, "story=fill;tailwater=0.12");
  assert_near(advance(&run, 5000).flow_lower_right, 1.5e-3, 1e-6);
  assert_near(named_field(&run, "level")[49], 0.12, 1e-4);
  simulation_free(&run);

  run = simulate(FLOWLINE, "story=fill;tailwater=free;cells=200");
  assert_near(advance(&run, 3000).flow_lower_right, 1.5e-3, 1e-6);
  assert_between(froude_number(named_field(&run, "level")[199], 1.5e-3), 0.7, 1);
  assert_at_most(froude_number(named_field(&run, "level")[0], 1.5e-3), 0.3);
  simulation_free(&run);
}

static void assert_stops(const char *settings, const char *cause) {
  simulation run = try_simulate(FLOWLINE, settings);
  if (run.solver) assert_int_not_equal(tfm_solver_advance(run.solver, 3000, &run.error), TFM_OK);
  assert_contains(run.error.message, cause);
  simulation_free(&run);
}

TEST(an_end_that_cannot_do_what_is_asked_says_so) {
  assert_stops("story=suction", "the left end draws 1.5 kg/s of the lower fluid");
  assert_stops("story=suction;backflow=none", "ends.right lets nothing flow back");
  assert_stops("story=fill;tailwater=0.3", "ends.right.level is 0.3 m; it must lie between 0 and");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_dry_pipe_fills_with_just_what_enters),
      cmocka_unit_test(gas_purges_a_full_pipe),
      long_test(a_shut_in_riser_draws_no_liquid_where_backflow_bars_it),
      cmocka_unit_test(an_outlet_pressure_in_time_lifts_the_whole_line_and_moves_nothing),
      long_test(a_held_level_backs_a_pipe_up_and_an_overfall_draws_it_down_towards_critical),
      long_test(an_end_that_cannot_do_what_is_asked_says_so),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
