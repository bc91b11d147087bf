#include "runtime/stepping/arkode.h"
#include "runtime/stepping/methods/catalogue.h"
#include "runtime/stepping/methods/tables.h"
#include "tests/support/simulation.h"

static const char *const ENDS[] = {"ends=periodic;speed=0.05", "ends=closed"};

static double error_of(simulation *reference, const char *ends, const char *method, int steps,
                       bool relaxation) {
  const double stop = reference->setup->time.stop;
  simulation run = simulate(TEST_CASE("duct"),
                            "%s;cells=16;hump=0.3;time.stop=%g;time.method=%s;time.step=%.17g;"
                            "time.relaxation=%s",
                            ends, stop, method, stop / steps, relaxation ? "true" : "false");
  finish(&run, 1);
  const double error = largest_difference(&run, reference, TFM_HOLDUP);
  simulation_free(&run);
  return error;
}

static simulation reference_run(const char *ends) {
  simulation run = simulate(TEST_CASE("duct"),
                            "%s;cells=16;hump=0.3;time.stop=8;time.method=fehlberg_13_7_8;"
                            "time.step=0.04",
                            ends);
  finish(&run, 1);
  return run;
}

/* The step is cut by thirds, and the last pair above round-off gives the order. Round-off reaches
 * 1e-13 with the table of the largest weights, ARKODE_VERNER_9_5_6. */
static double observed_order(simulation *reference, const char *ends, const tfm_method *method,
                             bool relaxation) {
  simulation probe =
      simulate(TEST_CASE("duct"), "%s;cells=16;hump=0.3;time.method=%s", ends, method->name);
  int steps = method->order > 2 ? 16 : 400;
  while (8.0 / steps > figures_of(probe.solver).stable_step)
    steps *= 2;
  simulation_free(&probe);
  double coarse = error_of(reference, ends, method->name, steps, relaxation), order = NAN;
  for (int cut = 0; cut < 10; cut++) {
    const int more = steps * 3 / 2;
    const double fine = error_of(reference, ends, method->name, more, relaxation);
    if (fine < (relaxation ? 1e-11 : 5e-13) && cut > 0) break;
    order = log(coarse / fine) / log((double)more / steps);
    steps = more;
    coarse = fine;
  }
  return order;
}

TEST(every_table_keeps_its_order_in_the_solution) {
  for (int i = 0; i < 2; i++) {
    simulation reference = reference_run(ENDS[i]);
    tfm_method method;
    size_t index = 0;
    for (; tfm_method_at(index, &method); index++) {
      const double order = observed_order(&reference, ENDS[i], &method, false);
      require(order >= method.order - 0.3, "%s has order %g", method.name, order);
      assert_at_least(order - method.order, -0.3);
      tfm_method_free(&method);
    }
    assert_true(index >= 46);
    simulation_free(&reference);
  }
}

TEST(relaxation_keeps_the_order) {
  const char *names[] = {"heun_euler",        "ssprk3",   "rk4", "dormand_prince", "verner",
                         "implicit_midpoint", "implicit", "imex"};
  for (int i = 0; i < 2; i++) {
    simulation reference = reference_run(ENDS[i]);
    for (int name = 0; name < 8; name++) {
      tfm_method method;
      assert_succeeds(tfm_method_named(NULL, names[name], &method, &reference.error),
                      reference.error);
      assert_at_least(observed_order(&reference, ENDS[i], &method, true) - method.order, -0.3);
      tfm_method_free(&method);
    }
    simulation_free(&reference);
  }
}

TEST(the_order_conditions_give_each_arkode_table_its_stated_order) {
  for (size_t index = 0; tfm_arkode_table_name(index); index++) {
    ARKodeButcherTable table = tfm_arkode_table(index);
    assert_int_equal(tfm_butcher_order(table, table->b, 10), table->q);
    ARKodeButcherTable_Free(table);
  }
}

TEST(relaxation_conserves_energy_at_a_hundred_times_the_papers_step) {
  const char *paths[] = {CASE("gaussian"), CASE("pipe_gaussian")};
  const char *steps[] = {"time.step=0.1", "time.rtol=1e-4;time.method=dormand_prince",
                         "time.cfl=1"};
  for (int i = 0; i < 6; i++) {
    simulation run = simulate(paths[i % 2], "%s;time.relaxation=true", steps[i / 2]);
    const run_figures statistics = finish(&run, i < 2 ? 300 : 10);
    assert_true(tfm_solver_time(run.solver) == 30);
    assert_at_most(statistics.energy_budget_error, 1e-13);
    assert_figure(tfm_solver_diagnostics(run.solver).energy_drift, 6e-15);
    assert_at_most(statistics.mass_error, 1e-13);
    simulation_free(&run);
  }
  simulation plain = simulate(paths[0], "time.step=0.1");
  assert_between(advance(&plain, 30).energy_drift, -1e-7, -8e-8);
  simulation_free(&plain);
}

TEST(a_million_relaxed_steps_do_not_drift) {
  simulation run = simulate(CASE("gaussian"), "amplitude=0.02;time.step=0.1;time.stop=1e5;"
                                              "output.every=1e4;time.relaxation=true");
  const run_figures statistics = finish(&run, 10);
  assert_near((double)statistics.steps, 1e6, 100);
  assert_figure(tfm_solver_diagnostics(run.solver).energy_drift, 3e-16);
  simulation_free(&run);
}

TEST(a_fluid_at_rest_stays_at_rest_with_relaxation) {
  const char *paths[] = {CASE("gaussian"), CASE("pipe_gaussian")};
  for (int i = 0; i < 2; i++) {
    simulation run = simulate(paths[i], "amplitude=0;time.step=0.1;time.relaxation=true");
    assert_int_equal(finish(&run, 1).steps, 300);
    assert_at_most(largest_speed(&run), 1e-15);
    assert_null(tfm_solver_warning(run.solver, 0));
    simulation_free(&run);
  }
}

TEST(a_tenth_of_the_tolerance_gives_about_a_tenth_of_the_error) {
  simulation reference = simulate(CASE("gaussian"), "time.method=verner;time.step=0.01");
  finish(&reference, 1);
  double last = 0;
  for (int digits = 5; digits <= 10; digits++) {
    simulation run =
        simulate(CASE("gaussian"), "time.method=dormand_prince;time.rtol=1e-%d", digits);
    finish(&run, 1);
    const double error = largest_difference(&run, &reference, TFM_HOLDUP);
    if (last > 0) assert_between(last / error, 7, 14);
    last = error;
    simulation_free(&run);
  }
  simulation_free(&reference);
}

TEST(a_tolerance_means_the_same_in_a_duct_of_any_size) {
  /* A hundred times the height makes waves ten times as fast. */
  const char *sizes[] = {"time.stop=30", "time.stop=3;geometry.height=3"};
  long steps[2];
  for (int i = 0; i < 2; i++) {
    simulation run = simulate(CASE("gaussian"), "%s;time.method=verner;time.rtol=1e-8", sizes[i]);
    steps[i] = finish(&run, 1).steps;
    simulation_free(&run);
  }
  assert_near((double)steps[1], (double)steps[0], 1);
}

TEST(outputs_are_hit_exactly_and_pausing_changes_nothing) {
  const char *settings[] = {"time.step=0.03", "time.cfl=0.4", "time.rtol=1e-7",
                            "time.step=0.03;time.relaxation=true"};
  for (int i = 0; i < 4; i++) {
    simulation whole = simulate(TEST_CASE("duct"), "%s", settings[i]);
    simulation paused = simulate(TEST_CASE("duct"), "%s", settings[i]);
    for (int output = 1; output <= 5; output++) {
      const double time = 0.7 * output;
      assert_true(advance(&whole, time).time == time);
      while (tfm_solver_time(paused.solver) < time) {
        assert_succeeds(tfm_solver_advance_by(paused.solver, time, 2, &paused.error), paused.error);
        tfm_solver_diagnostics(paused.solver);
      }
    }
    assert_true(largest_difference(&whole, &paused, TFM_U_LOWER) == 0);
    simulation_free(&whole);
    simulation_free(&paused);
  }
}

TEST(a_step_longer_than_the_output_interval_is_not_cut_in_silence) {
  for (int longer = 0; longer < 2; longer++) {
    simulation run = simulate(CASE("gaussian"), "time.step=%g", longer ? 0.2 : 0.1);
    advance(&run, run.setup->output.every);
    assert_true(has_warning(&run, "cut to output.every") == longer);
    simulation_free(&run);
  }
}

TEST(the_stability_limit_is_the_methods_own) {
  /* RK4 reaches 2 sqrt(2) on the imaginary axis, and the shortest wave has the frequency 2c / ds.
   */
  const double celerity = sqrt(220 * 9.8 * 0.03 * 0.25 / 890);
  simulation run = simulate(CASE("gaussian"), "amplitude=0");
  assert_near(figures_of(run.solver).stable_step * 2 * celerity / (1.83 / 40), 2 * sqrt(2), 0.01);
  simulation_free(&run);

  run = try_simulate(CASE("gaussian"), "time.step=0.6");
  assert_contains(run.error.message, "beyond the stability limit");
  const double suggested = strtod(strstr(run.error.message, "Use time.step = ") + 16, NULL);
  simulation_free(&run);
  run = simulate(CASE("gaussian"), "time.step=%g", suggested);
  assert_near(advance(&run, 30).energy_drift, 0, 1e-5);
  simulation_free(&run);
}

TEST(each_arkode_option_reaches_arkode) {
  const char *options[] = {"",
                           "arkode.controller=i",
                           "arkode.controller=pid",
                           "arkode.controller=exp_gus",
                           "arkode.safety_factor=0.5",
                           "arkode.max_step=0.05",
                           "arkode.init_step=1e-9",
                           "arkode.order=3"};
  simulation plain = simulate(TEST_CASE("duct"), "time.rtol=1e-9");
  finish(&plain, 1);
  for (int i = 0; i < 8; i++) {
    simulation run = simulate(TEST_CASE("duct"), "time.rtol=1e-9;%s", options[i]);
    finish(&run, 1);
    const double difference = largest_difference(&plain, &run, TFM_HOLDUP);
    require((difference > 0) == (i > 0) && difference < 1e-6, "%s: %g", options[i], difference);
    simulation_free(&run);
  }
  simulation_free(&plain);
  const char *limits[][2] = {{"arkode.max_num_steps=3", "Raise arkode.max_num_steps"},
                             {"time.rtol=1e-13;arkode.min_step=0.1", "lower arkode.min_step"}};
  for (int i = 0; i < 2; i++) {
    simulation run = simulate(TEST_CASE("duct"), "%s", limits[i][0]);
    assert_int_equal(tfm_solver_advance(run.solver, 4, &run.error), TFM_BREAKDOWN);
    assert_contains(run.error.message, limits[i][1]);
    simulation_free(&run);
  }
}

static simulation with_table(const char *table) {
  char edit[512];
  snprintf(edit, sizeof edit, "time = { stop = 1, step = 0.01, method = butcher { %s } },", table);
  return try_simulate(write_case("", edit), "");
}

TEST(bad_methods_are_refused_with_the_reason) {
  const char *settings[][2] = {
      {"time.method=dormand_prinse", "'dormand_prince'"},
      {"time.method=rk5", "'rk4'"},
      {"arkode.table_names=ARKODE_SDIRK_2_1_2,ARKODE_HEUN_EULER_2_1_2", "one additive method"},
      {"time.method=rk4;time.rtol=1e-6", "embedding"},
      {"time.cfl=2", "time.cfl is 2, beyond the stability limit"}};
  const char *tables[][2] = {
      {"a = { { 0, 0 }, { 1, 0 } }, b = { 0.5, 0.5 }, c = { 0, 1 }, order = 2", NULL},
      {"a = { { 0, 0 }, { 1, 0 } }, b = { 0.5, 0.5 }, c = { 0, 1 }, order = 3", "of order 2"},
      {"a = { { 0, 0 }, { 1, 0 } }, b = { 0.5, 0.4 }, c = { 0, 1 }, order = 2", "of order 0"},
      {"a = { { 0, 0 }, { 1, 0 } }, b = { 0.5, 0.5 }, c = { 0, 0.5 }, order = 2", "adds up to 1"},
      {"a = { { 1 } }, b = { 1 }, order = 1", NULL},
      {"a = { { 0.5, -0.5 }, { 0.5, 0.5 } }, b = { 0.5, 0.5 }, order = 2", "fully implicit"}};
  for (int i = 0; i < 11; i++) {
    simulation run =
        i < 5 ? try_simulate(TEST_CASE("duct"), settings[i][0]) : with_table(tables[i - 5][0]);
    const char *reason = i < 5 ? settings[i][1] : tables[i - 5][1];
    assert_true((run.solver == NULL) == (reason != NULL));
    if (reason) assert_contains(run.error.message, reason);
    simulation_free(&run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(every_table_keeps_its_order_in_the_solution),
      long_test(relaxation_keeps_the_order),
      cmocka_unit_test(the_order_conditions_give_each_arkode_table_its_stated_order),
      cmocka_unit_test(relaxation_conserves_energy_at_a_hundred_times_the_papers_step),
      cmocka_unit_test(a_million_relaxed_steps_do_not_drift),
      cmocka_unit_test(a_fluid_at_rest_stays_at_rest_with_relaxation),
      cmocka_unit_test(a_tenth_of_the_tolerance_gives_about_a_tenth_of_the_error),
      cmocka_unit_test(a_tolerance_means_the_same_in_a_duct_of_any_size),
      cmocka_unit_test(outputs_are_hit_exactly_and_pausing_changes_nothing),
      cmocka_unit_test(a_step_longer_than_the_output_interval_is_not_cut_in_silence),
      cmocka_unit_test(the_stability_limit_is_the_methods_own),
      cmocka_unit_test(each_arkode_option_reaches_arkode),
      cmocka_unit_test(bad_methods_are_refused_with_the_reason),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
