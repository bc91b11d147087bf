/* Changing sections, valves and sources. */
#include "tests/support/simulation.h"

#define BUILT TEST_CASE("built")

static const double narrow_area = M_PI / 4 * 0.03 * 0.03;

TEST(a_closed_duct_with_a_step_and_stretched_cells_keeps_its_energy) {
  const char *sections[] = {"pipe", "rectangle", "annulus"};
  for (size_t i = 0; i < 3; i++) {
    simulation run =
        simulate(BUILT, "parts=step,stretched;section=%s;swell=0.05;time.step=0.002", sections[i]);
    const run_figures figures = finish(&run, 8);
    assert_at_least(largest_speed(&run), 1e-3);
    assert_figure(figures.energy_budget_error, 4e-16);
    assert_figure(figures.mass_error, 2e-16);
    simulation_free(&run);
  }
}

TEST(a_level_interface_stays_at_rest_across_a_step) {
  for (int tilted = 0; tilted <= 1; tilted++) {
    simulation run = simulate(BUILT, "parts=step,stretched,level;degrees=%g;surface=%g",
                              0.2 * tilted, tilted ? 0.005 : 0.002);
    finish(&run, 1);
    assert_at_most(largest_speed(&run), 1e-14);
    simulation_free(&run);
  }
}

TEST(a_cone_follows_bernoulli_in_both_directions) {
  const char *kinds[] = {"fed", "mirrored"};
  for (size_t i = 0; i < 2; i++) {
    simulation run =
        simulate(BUILT, "parts=cone;kind=%s;holdup=1;speed=2;scheme.advection=limited", kinds[i]);
    const double fast = fabs(advance(&run, 0.5).flow_lower_left) / narrow_area, slow = fast / 2.25;
    const double *pressure = field_of(&run, TFM_PRESSURE);
    /* The pressure is that at the interface, which here is the roof. */
    const double regained = pressure[39] - pressure[0] + 1000 * 9.81 * (0.045 - 0.03) / 2;
    assert_near(regained / (500 * (fast * fast - slow * slow)), 1, 1e-9);
    simulation_free(&run);
  }
}

TEST(a_valve_takes_its_k_at_any_opening) {
  const double openings[] = {1, 0.3, 0.01};
  for (size_t i = 0; i < 3; i++) {
    simulation run = simulate(
        BUILT, "parts=valve;kind=fed;speed=0.1;holdup=1;scheme.advection=limited;opening=%g",
        openings[i]);
    const double drop = advance(&run, 2).pressure_drop, loss = 3 / (openings[i] * openings[i]);
    assert_near(drop / (loss / 2 * 1000 * 0.1 * 0.1), 1, 1e-12);
    assert_near(trend_of(&run, "gate_pressure_drop") / drop, 1, 1e-12);
    assert_near(trend_of(&run, "gate_dissipation") / (2 * drop * 0.1 * narrow_area), 1, 1e-12);
    simulation_free(&run);
  }
}

TEST(a_valve_weighs_two_fluids_by_their_mass_flux) {
  simulation run = simulate(BUILT, "parts=valve;kind=fed;speed=0.1;holdup=0.25");
  assert_near(trend_of(&run, "gate_pressure_drop"), 1.5 * (0.25 * 1000 + 0.75 * 780) * 0.01, 1e-12);
  simulation_free(&run);
}

TEST(a_head_drives_through_a_valve_the_flow_that_its_k_allows) {
  const double openings[] = {1, 1e-3};
  for (size_t i = 0; i < 2; i++) {
    simulation run = simulate(
        BUILT, "parts=valve;kind=driven;holdup=1;scheme.advection=limited;opening=%g", openings[i]);
    assert_near(advance(&run, 100).flow_lower_left / narrow_area / openings[i], sqrt(2 * 100 / 3e3),
                1e-7);
    simulation_free(&run);
  }
}

TEST(a_valve_shuts_at_once_or_slowly_and_then_holds_the_head) {
  for (int closing = 0; closing <= 1; closing++) {
    simulation run =
        simulate(BUILT, "parts=valve;kind=driven;head=30;shut_at=1;closing=%d", closing);
    assert_at_least(advance(&run, 0.9).flow_lower_left, 1e-6);
    advance(&run, 2.5);
    const double passed = trend_of(&run, "gate_liquid_passed");
    const tfm_diagnostics end = advance(&run, 4);
    assert_near(trend_of(&run, "gate_liquid_passed"), passed, 1e-18);
    assert_near(end.flow_lower_left + end.flow_upper_left, 0, 1e-18);
    assert_at_most(end.energy_budget_error, 1e-6);
    simulation_free(&run);
  }
}

TEST(a_check_valve_passes_one_way) {
  simulation run = simulate(BUILT, "parts=valve,check;kind=driven;head=30");
  assert_at_least(advance(&run, 2).flow_lower_left, 1e-6);
  simulation_free(&run);
  run = simulate(BUILT, "parts=valve,check;kind=driven;head=-30");
  assert_near(advance(&run, 2).flow_lower_left, 0, 1e-18);
  assert_near(trend_of(&run, "gate_pressure_drop"), -30, 1e-9);
  simulation_free(&run);
}

TEST(the_budgets_close_with_every_part_between_any_ends) {
  const char *kinds[] = {"fed;speed=0.05;ramp=1.5", "mirrored;speed=0.05;side_lower=-0.002",
                         "driven;head=20", "wall_left", "wall_right"};
  for (size_t i = 0; i < 5; i++) {
    simulation run = simulate(BUILT,
                              "parts=cone,stretched,valve,source,friction;side_upper=0.002;"
                              "side_lower=0.004;time.stop=2;time.step=0.002;kind=%s",
                              kinds[i]);
    const double before = advance(&run, 0).liquid_inventory;
    const run_figures figures = finish(&run, 4);
    const tfm_diagnostics end = tfm_solver_diagnostics(run.solver);
    const double added = i == 1 ? -0.002 : 0.004;
    assert_near(trend_of(&run, "tee_mass_lower"), added, 1e-15);
    assert_near(trend_of(&run, "tee_mass_upper"), 0.002, 1e-15);
    assert_near(end.liquid_inventory - before,
                end.liquid_passed_left - end.liquid_passed_right + added / 1000, 1e-17);
    assert_near(end.flow_lower_right + end.flow_upper_right - end.flow_lower_left -
                    end.flow_upper_left,
                added / 1000 + 0.002 / 780, 1e-18);
    assert_figure(figures.energy_budget_error, 6e-16);
    simulation_free(&run);
  }
}

TEST(a_line_with_every_part_starts_steady_and_stays_so) {
  const char *settings = "parts=cone,stretched,valve,friction,rough,steady;kind=fed;speed=0.05;"
                         "scheme.advection=limited";
  simulation start = simulate(BUILT, "%s", settings), run = simulate(BUILT, "%s", settings);
  assert_at_most(finish(&run, 1).energy_budget_error, 1e-12);
  assert_at_most(largest_difference(&start, &run, TFM_HOLDUP), 1e-9);
  simulation_free(&start);
  simulation_free(&run);
}

TEST(fittings_resume_to_the_same_bits) {
#define EVERY_PART                                                                                 \
  TWOFLUID, "run", BUILT, "--set", "parts=cone,stretched,valve,source,friction", "--set",          \
      "kind=driven", "--set", "head=20", "--set", "shut_at=1", "--set", "output.every=0.5",        \
      "--set", "side_upper=0.002", "--set", "side_lower=0.004", "--json"
  outcome whole = RUN(EVERY_PART, "-o", "whole");
  expect_outcome(RUN(EVERY_PART, "-o", "parts", "--set", "time.stop=1.5"), 0, "");
  outcome parts = RUN(EVERY_PART, "-o", "parts", "--resume");
  assert_exit(whole, 0);
  assert_exit(parts, 0);
  assert_near(number_at(parts.json, "energy_drift"), number_at(whole.json, "energy_drift"), 0);
  outcome_free(&whole);
  outcome_free(&parts);
}

static void assert_refused(const char *const *overrides, const char *cause) {
  const char *message = refusal_of_file(BUILT, overrides);
  assert_contains(message, cause);
}

TEST(fittings_that_cannot_work_are_refused_with_place_and_cause) {
  assert_refused(OVERRIDES("parts=valve", "valves.gate.at=2.5"), "valves.gate.at is 2.5 m");
  assert_refused(OVERRIDES("parts=valve", "valves.gate.kv=2"), "several of loss, kv, cv and bore");
  assert_refused(OVERRIDES("parts=valve", "opening=1.5"), "between 0, which is shut, and 1");
  assert_refused(OVERRIDES("parts=valve", "kind=fed", "speed=0.1", "shut_at=1"),
                 "valves.gate is shut at t = 1 s while the inflow goes on");
  assert_refused(OVERRIDES("parts=source"), "sources.tee needs an outflow");
}

TEST(a_leak_that_takes_more_than_reaches_it_stops_the_run) {
  simulation run =
      simulate(BUILT, "parts=source;kind=wall_left;side_lower=-0.5;scheme.advection=limited");
  assert_int_not_equal(tfm_solver_advance(run.solver, 4, &run.error), TFM_OK);
  assert_contains(run.error.message, "sources.tee takes out 0.5 kg/s of the lower fluid");
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_closed_duct_with_a_step_and_stretched_cells_keeps_its_energy),
      cmocka_unit_test(a_level_interface_stays_at_rest_across_a_step),
      long_test(a_cone_follows_bernoulli_in_both_directions),
      cmocka_unit_test(a_valve_takes_its_k_at_any_opening),
      cmocka_unit_test(a_valve_weighs_two_fluids_by_their_mass_flux),
      cmocka_unit_test(a_head_drives_through_a_valve_the_flow_that_its_k_allows),
      cmocka_unit_test(a_valve_shuts_at_once_or_slowly_and_then_holds_the_head),
      cmocka_unit_test(a_check_valve_passes_one_way),
      long_test(the_budgets_close_with_every_part_between_any_ends),
      long_test(a_line_with_every_part_starts_steady_and_stays_so),
      cmocka_unit_test(fittings_resume_to_the_same_bits),
      cmocka_unit_test(fittings_that_cannot_work_are_refused_with_place_and_cause),
      cmocka_unit_test(a_leak_that_takes_more_than_reaches_it_stops_the_run),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
