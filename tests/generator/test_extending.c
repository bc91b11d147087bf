/* The examples of docs/extending.md, which extended.cmake builds into this program's generator. */
#include "tests/support/simulation.h"

#define EXTENDED TEST_CASE("extended")

TEST(a_linear_drag_slows_the_flow_exponentially) {
  simulation run = simulate(EXTENDED, "drag_rate=0.5");
  const double kinetic = trend_of(&run, "kinetic_energy");
  assert_at_most(finish(&run, 2).energy_budget_error, 1e-8);
  assert_near(named_field(&run, "u_lower")[3], exp(-1), 1e-7);
  assert_near(trend_of(&run, "drag_dissipation") / kinetic, 1 - exp(-2), 1e-7);
  simulation_free(&run);
}

/* Nothing refills the duct, so its pressure falls as the gas expands. */
TEST(a_mass_source_drains_a_channel_exponentially_and_closes_both_budgets) {
  simulation run = simulate(EXTENDED, "porous_floor=100;fed=drained");
  const double mass = trend_of(&run, "mass_lower");
  const run_figures figures = finish(&run, 2);
  assert_near(trend_of(&run, "mass_lower") / mass, exp(-0.2), 1e-5);
  assert_near(trend_of(&run, "drain_mass_lower"), trend_of(&run, "mass_lower") - mass, 1e-9);
  assert_near(named_field(&run, "u_lower")[3], 1, 1e-9);
  assert_at_most(figures.mass_error, 1e-13);
  assert_at_most(figures.energy_budget_error, 1e-7);
  simulation_free(&run);
}

TEST(an_end_that_follows_the_pressure_finds_its_own_steady_flow) {
  simulation run = simulate(EXTENDED, "fed=spring");
  /* The spring, the valve and Blasius's friction share one bar. */
  const double area = M_PI / 400;
  double flow = 5;
  for (int round = 0; round < 100; round++) {
    const double speed = flow / (1000 * area), factor = 0.3164 / pow(1e5 * speed, 0.25);
    flow = (flow + 1e-4 * (1e5 - (100 + factor * 200) * 500 * speed * speed)) / 2;
  }
  assert_near(trend_of(&run, "mass_flow_lower_right") / flow, 1, 1e-3);
  const double first = trend_of(&run, "mass_flow_lower_right");
  assert_at_most(finish(&run, 2).mass_error, 1e-12);
  assert_near(trend_of(&run, "mass_flow_lower_right"), first, 1e-8);
  simulation_free(&run);
}

TEST(a_signal_with_a_state_settles_in_a_steady_start) {
  static const char *const choices[][2] = {{"pressure_left", "2.3e5"}, {"pressure_drop", "5e4"}};
  for (size_t i = 0; i < 2; i++) {
    simulation run =
        simulate(EXTENDED, "fed=controlled;measure=%s;setpoint=%s", choices[i][0], choices[i][1]);
    const double opening = trend_of(&run, "gate_opening");
    assert_between(opening, 0.01, 0.7);
    assert_near(trend_of(&run, choices[i][0]), strtod(choices[i][1], NULL), 1e-3);
    finish(&run, 2);
    assert_near(trend_of(&run, "gate_opening"), opening, 1e-8);
    simulation_free(&run);
  }
}

TEST(a_measure_must_name_a_trend) {
  tfm_error error;
  const char *source;
  tfm_loaded *loaded = load_file(EXTENDED, OVERRIDES("fed=controlled", "measure=presure"));
  assert_int_not_equal(tfm_loaded_source(loaded, 0, NULL, &source, &error), TFM_OK);
  assert_contains(error.message, "extended.lua:");
  assert_contains(error.message, "no trend 'presure'");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_linear_drag_slows_the_flow_exponentially),
      cmocka_unit_test(a_mass_source_drains_a_channel_exponentially_and_closes_both_budgets),
      cmocka_unit_test(an_end_that_follows_the_pressure_finds_its_own_steady_flow),
      cmocka_unit_test(a_signal_with_a_state_settles_in_a_steady_start),
      cmocka_unit_test(a_measure_must_name_a_trend),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
