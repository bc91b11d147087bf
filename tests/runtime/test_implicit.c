/* Implicit and IMEX steps, and the choice between those and explicit ones. */
#include "runtime/stepping/run_state.h"
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#include <stdio.h>

#define TRUNK TEST_CASE("trunk_line")

TEST(the_relaxed_midpoint_rule_keeps_energy_at_ten_times_the_explicit_limit) {
  simulation explicit = simulate(CASE("gaussian"), "cells=400;time.step=nil");
  const double step = 10 * figures_of(explicit.solver).stable_step;
  simulation_free(&explicit);
  for (int relaxed = 0; relaxed < 2; relaxed++) {
    simulation run = simulate(CASE("gaussian"),
                              "cells=400;time.method=implicit_midpoint;time.step=%.17g;"
                              "output.every=30;time.relaxation=%s",
                              step, relaxed ? "true" : "false");
    const double drift = fabs(advance(&run, 30).energy_drift);
    assert_near((double)figures_of(run.solver).steps, 30 / step, 2);
    assert_between(drift, relaxed ? 0 : 1e-9, relaxed ? 1e-14 : 1e-5);
    simulation_free(&run);
  }
}

TEST(stiff_friction_takes_few_steps_and_gives_the_explicit_result) {
  const char *methods[] = {"time.method=nil", "time.method=implicit", "time.method=imex",
                           "time.method=implicit;time.cfl=1", "time.method=imex;time.step=150"};
  double inventories[24];
  simulation explicit = simulate(TRUNK, "time.method=ssprk3");
  for (int hour = 0; hour < 24; hour++) {
    advance(&explicit, 3600.0 * (hour + 1));
    inventories[hour] = trend_of(&explicit, "liquid_inventory");
  }
  assert_string_equal(tfm_solver_statistics(explicit.solver).limit, "friction");
  assert_at_least((double)figures_of(explicit.solver).steps, 20000);
  simulation_free(&explicit);
  for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
    simulation run = simulate(TRUNK, "%s", methods[i]);
    double worst = 0;
    for (int hour = 0; hour < 24; hour++) {
      assert_at_most(advance(&run, 3600.0 * (hour + 1)).mass_error, 1e-13);
      worst = fmax(worst, fabs(trend_of(&run, "liquid_inventory") / inventories[hour] - 1));
    }
    assert_at_most(worst, 1e-3);
    assert_at_most((double)figures_of(run.solver).steps, 800);
    assert_true(has_warning(&run, "not stratified"));
    assert_null(tfm_solver_warning(run.solver, 1));
    simulation_free(&run);
  }
}

TEST(the_run_changes_its_method_as_friction_comes_and_goes) {
  simulation run = simulate(TEST_CASE("own_terms"), "drag=5000;push=9000;hump=0.1");
  advance(&run, 1);
  const tfm_statistics stiff = tfm_solver_statistics(run.solver);
  assert_int_equal(stiff.implicit_steps, stiff.steps);
  assert_succeeds(tfm_solver_set_parameter(run.solver, "drag", 0, &run.error), run.error);
  assert_succeeds(tfm_solver_set_parameter(run.solver, "push", 0, &run.error), run.error);
  advance(&run, 20);
  const tfm_statistics mild = tfm_solver_statistics(run.solver);
  assert_string_equal(mild.method, "rk4");
  assert_at_most((double)(mild.implicit_steps - stiff.steps), 100);
  assert_succeeds(tfm_solver_set_parameter(run.solver, "drag", 5000, &run.error), run.error);
  advance(&run, 60);
  const tfm_statistics again = tfm_solver_statistics(run.solver);
  assert_string_equal(again.method, stiff.method);
  assert_at_most((double)(again.steps - mild.steps), 4000); /* of 180,000 explicit ones */
  simulation_free(&run);
}

TEST(a_resumed_run_takes_the_same_steps) {
  const char *methods[] = {"time.method=nil", "time.method=implicit", "time.method=imex",
                           "time.method=implicit_midpoint"};
  for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
    simulation whole = simulate(TRUNK, "%s", methods[i]), rest = simulate(TRUNK, "%s", methods[i]);
    assert_succeeds(tfm_solver_advance_by(whole.solver, 3e4, 25, &whole.error), whole.error);
    tfm_snapshot snapshot = tfm_solver_save(whole.solver);
    assert_succeeds(tfm_solver_restore(rest.solver, &snapshot, &rest.error), rest.error);
    tfm_snapshot_release(&snapshot);
    const tfm_statistics unbroken = (advance(&whole, 3e4), tfm_solver_statistics(whole.solver)),
                         resumed = (advance(&rest, 3e4), tfm_solver_statistics(rest.solver));
    assert_string_equal(resumed.method, unbroken.method);
    assert_int_equal(resumed.steps, unbroken.steps);
    assert_int_equal(resumed.newton_iterations, unbroken.newton_iterations);
    assert_near(largest_difference(&whole, &rest, TFM_HOLDUP), 0, 0);
    simulation_free(&whole);
    simulation_free(&rest);
  }
}

TEST(a_calm_line_keeps_its_jacobian_and_its_rates_over_steps) {
  simulation run = simulate(TRUNK, "cells=300");
  finish(&run, 24);
  const tfm_statistics counts = tfm_solver_statistics(run.solver);
  assert_at_most((double)counts.jacobians, (double)counts.steps / 3);
  assert_at_most((double)(counts.rhs_evaluations - counts.newton_iterations),
                 (double)counts.steps / 3);
  assert_at_most(figures_of(run.solver).mass_error, 1e-13);
  simulation_free(&run);
}

TEST(a_step_that_fails_is_shortened_and_nothing_is_clipped) {
  simulation run = simulate(CASE("ritter"), "cells=100;time.method=implicit;time.step=0.5;"
                                            "output.every=nil;time.stop=2");
  assert_at_most(advance(&run, 2).mass_error, 1e-14);
  for (size_t cell = 0; cell < run.cells; cell++)
    assert_between(field_of(&run, TFM_HOLDUP)[cell], -1e-12, 1);
  assert_at_least((double)figures_of(run.solver).steps, 5);
  assert_true(has_warning(&run, "Steps are halved"));
  simulation_free(&run);
}

TEST(a_step_that_cannot_succeed_ends_the_run_with_its_place) {
  const char *settings[] = {"time.step=0.05", "time.rtol=1e-4"};
  for (int i = 0; i < 2; i++) {
    simulation run =
        simulate(TEST_CASE("duct"), "hump=0.499;speed=0.3;time.method=implicit;%s", settings[i]);
    assert_int_equal(tfm_solver_advance(run.solver, 100, &run.error), TFM_BREAKDOWN);
    assert_contains(run.error.message, " s = ");
    assert_contains(run.error.message, "\"limited\"");
    simulation_free(&run);
  }
}

TEST(the_options_of_newtons_method_and_of_the_step_take_effect) {
  simulation plain = simulate(TRUNK, "time.method=implicit");
  const tfm_statistics usual = (finish(&plain, 1), tfm_solver_statistics(plain.solver));
  assert_string_equal(usual.limit, "tolerance");
  const char *options[][2] = {
      {"arkode.nonlin_conv_coef=1e-4", "tolerance"}, {"arkode.max_nonlin_iters=2", "tolerance"},
      {"arkode.max_step=100", "arkode.max_step"},    {"time.atol=1e-3", "tolerance"},
      {"arkode.controller=pi", "tolerance"},         {"arkode.init_step=1e-3", "tolerance"}};
  for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
    simulation run =
        simulate(TRUNK, "arkode.table_names=TRBDF2_3_3_2,ARKODE_ERK_NONE;%s", options[i][0]);
    const tfm_statistics own = (finish(&run, 1), tfm_solver_statistics(run.solver));
    assert_int_not_equal(own.newton_iterations, usual.newton_iterations);
    assert_string_equal(own.limit, options[i][1]);
    assert_at_most(largest_difference(&run, &plain, TFM_HOLDUP), 1e-3);
    simulation_free(&run);
  }
  simulation_free(&plain);
}

TEST(random_lines_keep_their_mass_and_agree_with_explicit_steps) {
  const char *flows[] = {"constant", "ramp", "step", "stop"}, *methods[] = {"implicit", "imex"};
  const double starts[] = {0, 0.01, 0.5, 0.99, 1};
  uint64_t seed = 5;
  for (int trial = 0; trial < 16; trial++) {
    char settings[256];
    const double upper = 0.1 * pow(100, random_unit(&seed)), hills = 0.2 * random_unit(&seed);
    const double lower = 0.005 * pow(100, random_unit(&seed));
    snprintf(settings, sizeof settings,
             "scheme.advection=limited;flow=%s;start=%g;upper=%g;lower=%g;hills=%g;time.stop=20",
             flows[trial % 4], starts[trial % 5], upper, lower, hills);
    simulation explicit = simulate(TEST_CASE("line"), "%s;time.method=ssprk3", settings);
    simulation run = simulate(TEST_CASE("line"), "%s;time.method=%s", settings, methods[trial / 8]);
    advance(&explicit, 20);
    assert_at_most(advance(&run, 20).mass_error, 1e-12);
    const double volume =
        run.setup->section.area * run.setup->route.distances[run.setup->route.count - 1];
    assert_near(trend_of(&run, "liquid_inventory"), trend_of(&explicit, "liquid_inventory"),
                0.02 * volume);
    simulation_free(&run);
    simulation_free(&explicit);
  }
}

TEST(an_explicit_run_needs_no_jacobian) {
  simulation run = simulate(TEST_CASE("line"), "scheme.advection=limited;time.stop=1");
  tfm_kernels bare = *run.kernels;
  finish(&run, 1);
  assert_null(run.solver->newton.matrix);
  bare.make_jacobian = NULL;
  tfm_case implicit = *run.setup;
  implicit.time.method = "implicit";
  tfm_solver *solver = NULL;
  assert_int_equal(tfm_solver_create(&implicit, &bare, &solver, &run.error), TFM_BAD_INPUT);
  assert_contains(run.error.message, "needs a Jacobian");
  simulation_free(&run);
}

TEST(the_commands_take_implicit_methods) {
  outcome result = RUN(TWOFLUID, "check", TRUNK, "--set", "time.method=ssprk3", "--json");
  assert_string_equal(text_at(result.json, "step_limit"), "friction");
  outcome_free(&result);
  result = RUN(TWOFLUID, "converge", CASE("sloshing"), "--in", "time", "--set", "time.method=imex",
               "--set", "time.stop=3", "--json");
  assert_exit(result, 0);
  assert_near(number_at(result.json, "order"), 3, 0.2);
  outcome_free(&result);
  result = RUN(TWOFLUID, "converge", CASE("sloshing"), "--in", "time", "--set",
               "time.method=implicit", "--set", "time.stop=3", "--json");
  assert_exit(result, 0);
  assert_near(number_at(result.json, "order"), 2, 0.2);
  outcome_free(&result);
  result = RUN(TWOFLUID, "compare", TRUNK, "--methods", "implicit,imex", "--tolerances", "1e-4",
               "--set", "time.stop=3 h", "--json");
  assert_exit(result, 0);
  for (size_t i = 0; i < 2; i++)
    assert_between(number_at(json_array_get(json_object_get(result.json, "runs"), i), "error"),
                   1e-9, 1e-3);
  outcome_free(&result);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_relaxed_midpoint_rule_keeps_energy_at_ten_times_the_explicit_limit),
      cmocka_unit_test(stiff_friction_takes_few_steps_and_gives_the_explicit_result),
      cmocka_unit_test(the_run_changes_its_method_as_friction_comes_and_goes),
      cmocka_unit_test(a_resumed_run_takes_the_same_steps),
      cmocka_unit_test(a_calm_line_keeps_its_jacobian_and_its_rates_over_steps),
      cmocka_unit_test(a_step_that_fails_is_shortened_and_nothing_is_clipped),
      cmocka_unit_test(a_step_that_cannot_succeed_ends_the_run_with_its_place),
      cmocka_unit_test(the_options_of_newtons_method_and_of_the_step_take_effect),
      cmocka_unit_test(random_lines_keep_their_mass_and_agree_with_explicit_steps),
      cmocka_unit_test(an_explicit_run_needs_no_jacobian),
      cmocka_unit_test(the_commands_take_implicit_methods),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
