/* Integrators are compared on equal terms: the steps asked for, true costs, and any method. */
#include "tests/support/flows.h"
#include "tests/support/simulation.h"

#include <stdio.h>

#define OWN TEST_CASE("own_methods")
#define HUMP CASE("gaussian"), "--set", "output.every=30"

static const char *const FIELDS[] = {"holdup", "u_upper", "u_lower", "pressure"};

static double of_run(const json_t *summary, size_t index, const char *key) {
  return number_at(item_of(summary, "runs", index), key);
}

/* A line whose air flow is the Lua value `air`. */
static const char *line_with(const char *air) {
  char keys[512];
  snprintf(
      keys, sizeof keys,
      "%s length = 1000, time = { stop = 100 }, initial = steady {},\n"
      "ends = { right = outflow {}, left = inflow { mass_flow = { lower = 0.2, upper = %s } } },\n",
      AIR_AND_WATER_PIPE, air);
  return flow_case(keys);
}

#define WAVY "function(t) return 0.004 + 0.001 * math.sin(t / 4) ^ 2 end"
#define RAMP "schedule { { 10, 0.004 }, { 33, 0.005 } }"

TEST(rk4_has_order_four_in_every_field_with_exactly_the_steps_asked_for) {
  json_t *summary = SUMMARY("converge", line_with(WAVY), "--in", "time", "--steps",
                            "2.5,1.25,0.625", "--set", "time.method=rk4", "-o", "rk4");
  for (size_t level = 0; level < 3; level++)
    assert_near(number_at(item_of(summary, "levels", level), "steps"), 40 << level, 0);
  for (size_t i = 0; i < 4; i++)
    assert_near(number_at(json_object_get(item_of(summary, "levels", 2), "orders"), FIELDS[i]), 4,
                0.15);
  assert_contains(text_at(item_of(summary, "levels", 0), "warning"), "too long to follow");
  assert_false(warns_of(summary, "too long to follow"));
  char *table = read_scratch("rk4/converge.csv");
  assert_contains(table, ",errors.pressure,orders.holdup,");
  free(table);
  json_decref(summary);
}

TEST(a_corner_within_a_step_is_passed_over_and_named) {
  json_t *summary = SUMMARY("compare", line_with(RAMP), "--methods", "rk4", "--steps", "2,1,0.7");
  assert_near(of_run(summary, 0, "steps"), 50, 0);
  assert_contains(text_at(item_of(summary, "runs", 0), "warning"),
                  "kink at t = 33 s, within a step");
  assert_near(of_run(summary, 1, "steps"), 100, 0);
  assert_string_equal(text_at(item_of(summary, "runs", 1), "warning"), "");
  assert_at_most(of_run(summary, 1, "error"), of_run(summary, 0, "error") / 100);
  assert_contains(text_at(item_of(summary, "runs", 2), "warning"), "the last one is shorter");
  json_decref(summary);
}

TEST(a_run_takes_exact_steps_if_it_is_told_to) {
  const char *path = line_with(RAMP);
  for (int exact = 0; exact < 2; exact++) {
    simulation run = simulate(path, "time.step=2;time.exact_steps=%s", exact ? "true" : "false");
    assert_int_equal(finish(&run, 1).steps, 51 - exact);
    assert_near(trend_of(&run, "mass_flow_upper_left"), 0.005, 1e-15);
    simulation_free(&run);
  }
  assert_contains(refusal_of_file(path, OVERRIDES("time.exact_steps=true")), "only to fixed steps");
  assert_contains(refusal_of_file(path, OVERRIDES("time.exact_steps=true", "time.step=3")),
                  "time.stop to be a whole number of steps");
}

TEST(a_row_says_what_else_has_set_its_steps) {
  json_t *summary =
      SUMMARY("compare", line_with(WAVY), "--methods", "dormand_prince", "--tolerances", "1e-2");
  assert_contains(text_at(item_of(summary, "runs", 0), "warning"),
                  "set by signals, and not by the tolerance");
  json_decref(summary);
  summary = SUMMARY("compare", CASE("stoker"), "--set", "cells=50", "--methods", "bogacki_shampine",
                    "--tolerances", "1e-2");
  assert_string_equal(text_at(item_of(summary, "runs", 0), "step_limit"), "waves");
  assert_contains(text_at(item_of(summary, "runs", 0), "warning"), "set by waves");
  json_decref(summary);
}

/* With an embedding of order 4, a thousandth of the tolerance takes 1000^(1/5) times the steps. */
TEST(an_imex_pair_follows_its_tolerance) {
  json_t *summary =
      SUMMARY("compare", HUMP, "--methods", "ARK548L2SAb_8_4_5", "--tolerances", "1e-6,1e-9");
  assert_near(of_run(summary, 1, "steps") / of_run(summary, 0, "steps"), pow(1000, 0.2), 0.5);
  json_decref(summary);
}

TEST(a_table_that_ends_on_its_solution_saves_an_evaluation) {
  json_t *summary = SUMMARY("compare", HUMP, "--methods", "dormand_prince,bogacki_shampine,rk4",
                            "--steps", "0.1,0.05");
  const double evaluations[] = {6, 3, 4}, orders[] = {5, 3, 4};
  for (size_t i = 0; i < 3; i++) {
    assert_between(of_run(summary, 2 * i, "rhs_evaluations") - 300 * evaluations[i], 0, 1);
    assert_near(log2(of_run(summary, 2 * i, "error") / of_run(summary, 2 * i + 1, "error")),
                orders[i], 0.15);
  }
  json_decref(summary);
  summary = SUMMARY("compare", line_with(RAMP), "--methods", "dormand_prince", "--steps", "1");
  assert_between(of_run(summary, 0, "rhs_evaluations") - 600, 0, 3);
  assert_at_most(of_run(summary, 0, "error"), 1e-12);
  json_decref(summary);
  summary = SUMMARY("run", HUMP, "--set", "time.method=dormand_prince", "--set", "time.step=0.1");
  assert_near(number_at(summary, "rhs_evaluations"), 1801, 0);
  json_decref(summary);
}

TEST(an_order_keeps_the_kind_of_method) {
  static const struct {
    const char *settings, *method;
  } choices[] = {{"time.method=implicit;arkode.order=4", "ARKODE_ESDIRK436L2SA_6_3_4"},
                 {"arkode.order=3;time.method=implicit", "ARKODE_ESDIRK325L2SA_5_2_3"},
                 {"time.method=imex;arkode.order=5", "ARKODE_ARK548L2SA_8_4_5"},
                 {"time.method=implicit_midpoint;arkode.order=2", "ARKODE_TRBDF2_3_3_2"},
                 {"arkode.order=4", "ARKODE_ZONNEVELD_5_3_4"},
                 {"time.method=implicit;arkode.order=6", "ARKODE_VERNER_8_5_6"}};
  for (size_t i = 0; i < 6; i++) {
    simulation run = simulate(CASE("gaussian"), "%s", choices[i].settings);
    assert_string_equal(figures_of(run.solver).method, choices[i].method);
    assert_int_equal(has_warning(&run, "no implicit method of that order"), i == 5);
    simulation_free(&run);
  }
}

TEST(so_it_does_in_a_case_that_is_implicit_by_default) {
  simulation run = simulate(CASE("line_packing"), "arkode.order=4");
  assert_string_equal(figures_of(run.solver).method, "ARKODE_ESDIRK436L2SA_6_3_4");
  simulation_free(&run);
}

/* The error estimate of heun_euler falls as the step squared. An exponent of 1 overshoots so far
 * that the steps swing, and one of 1/2 lands on the right step at once. */
TEST(the_controllers_exponent_can_be_the_textbooks) {
  for (int adjustment = -1; adjustment <= 0; adjustment++) {
    simulation run = simulate(
        CASE("gaussian"),
        "time.method=heun_euler;time.rtol=1e-5;arkode.controller=i;arkode.adaptivity_adjustment=%d",
        adjustment);
    const run_figures figures = finish(&run, 1);
    const double rejected = (double)figures.error_test_failures / (double)figures.step_attempts;
    assert_between(rejected, adjustment ? 0.2 : 0, adjustment ? 0.5 : 0.01);
    simulation_free(&run);
  }
}

TEST(too_few_newton_iterations_are_named) {
  for (int most = 1; most <= 5; most += 4) {
    simulation run = simulate(
        CASE("gaussian"),
        "time.method=implicit;time.rtol=1e-6;time.stop=1e-3;arkode.max_nonlin_iters=%d", most);
    finish(&run, 1);
    assert_int_equal(has_warning(&run, "arkode.max_nonlin_iters is"), most == 1);
    simulation_free(&run);
  }
}

TEST(a_cases_own_methods_serve_by_name) {
  json_t *summary = SUMMARY("compare", OWN, "--methods", "ars,heun,dirk", "--steps", "0.02,0.01");
  for (size_t i = 0; i < 6; i += 2)
    assert_near(log2(of_run(summary, i, "error") / of_run(summary, i + 1, "error")), 2, 0.1);
  json_decref(summary);
  summary =
      SUMMARY("converge", OWN, "--in", "time", "--steps", "0.02,0.01", "--set", "inline=true");
  assert_near(number_at(summary, "order"), 2, 0.1);
  json_decref(summary);
  summary = SUMMARY("run", OWN, "--set", "time.method=heun", "--set", "time.rtol=1e-6");
  assert_string_equal(text_at(summary, "method"), "heun");
  assert_string_equal(text_at(summary, "stepping"), "adaptive");
  json_decref(summary);
}

TEST(a_faulty_method_gets_its_cause_even_if_it_is_not_used) {
  static const char *const faults[][2] = {
      {"fault=uncoupled", "methods.uncoupled should have order 2, but its halves together meet the "
                          "conditions of order 1"},
      {"fault=swapped", "methods.swapped.explicit is an implicit table"},
      {"fault=uneven", "3 explicit stages and 2 implicit ones"},
      {"fault=half_embedded", "an embedding in both halves"},
      {"fault=verner", "the name of a built-in method"},
      {"methods.heun.order=3",
       "methods.heun: order is 3, but the table meets the conditions of order 2"},
      {"time.method=hean", "did you mean 'heun'"}};
  for (size_t i = 0; i < 7; i++)
    assert_refused_with(faults[i][1], "check", OWN, "--set", faults[i][0]);
}

/* The fluids stay at rest, so the error is that of the "exact" hold-up, 0.1 s / L. */
TEST(each_norm_is_what_it_says) {
  const char *path =
      write_case("", "exact = { holdup = function(s) return 0.5 + 0.05 * s end },\ncells = 100,");
  const char *const norms[] = {"l1", "l2", "max"};
  const double errors[] = {0.05, 0.1 / sqrt(3), 0.0995};
  for (size_t i = 0; i < 3; i++) {
    json_t *summary = SUMMARY("compare", path, "--methods", "rk4", "--norm", norms[i]);
    assert_near(number_at(json_object_get(item_of(summary, "runs", 0), "errors"), "holdup"),
                errors[i], 1e-6);
    assert_string_equal(text_at(summary, "norm"), norms[i]);
    json_decref(summary);
  }
  assert_refused_with("--norm takes l1, l2 or max", "converge", path, "--in", "time", "--norm",
                      "l3");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rk4_has_order_four_in_every_field_with_exactly_the_steps_asked_for),
      cmocka_unit_test(a_corner_within_a_step_is_passed_over_and_named),
      cmocka_unit_test(a_run_takes_exact_steps_if_it_is_told_to),
      cmocka_unit_test(a_row_says_what_else_has_set_its_steps),
      cmocka_unit_test(an_imex_pair_follows_its_tolerance),
      cmocka_unit_test(a_table_that_ends_on_its_solution_saves_an_evaluation),
      cmocka_unit_test(an_order_keeps_the_kind_of_method),
      long_test(so_it_does_in_a_case_that_is_implicit_by_default),
      cmocka_unit_test(the_controllers_exponent_can_be_the_textbooks),
      cmocka_unit_test(too_few_newton_iterations_are_named),
      cmocka_unit_test(a_cases_own_methods_serve_by_name),
      cmocka_unit_test(a_faulty_method_gets_its_cause_even_if_it_is_not_used),
      cmocka_unit_test(each_norm_is_what_it_says),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
