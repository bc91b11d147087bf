/* methods, compare and converge, and the folders that all analyses write. */
#include "tests/support/flows.h"

#include <signal.h>
#include <unistd.h>

#define SHORT_GAUSSIAN CASE("gaussian"), "--set", "time.stop=2"

static double of_run(const json_t *summary, size_t index, const char *key) {
  return number_at(item_of(summary, "runs", index), key);
}

TEST(methods_lists_known_tables_with_their_orders) {
  json_t *summary = SUMMARY("methods");
  const struct {
    const char *name;
    int order, stages;
    bool adaptive;
  } known[] = {{"rk4", 4, 4, false},
               {"ssprk3", 3, 3, false},
               {"ARKODE_DORMAND_PRINCE_7_4_5", 5, 7, true},
               {"ARKODE_VERNER_8_5_6", 6, 8, true}};
  int found = 0;
  for (size_t i = 0; i < count_of(summary, "methods"); i++) {
    const json_t *method = item_of(summary, "methods", i);
    for (size_t k = 0; k < 4; k++) {
      if (strcmp(text_at(method, "name"), known[k].name) != 0) continue;
      found++;
      assert_near(number_at(method, "order"), known[k].order, 0);
      assert_near(number_at(method, "stages"), known[k].stages, 0);
      assert_int_equal(json_is_true(json_object_get(method, "adaptive")), known[k].adaptive);
    }
  }
  assert_int_equal(found, 4);
  json_decref(summary);
}

TEST(compared_errors_fall_with_each_order_and_outputs_shorten_no_step) {
  json_t *summary = SUMMARY("compare", SHORT_GAUSSIAN, "--set", "output.every=0.013", "--methods",
                            "ssprk3,rk4", "--steps", "40 ms,0.02");
  assert_int_equal(count_of(summary, "runs"), 4);
  assert_string_equal(text_at(item_of(summary, "runs", 2), "method"), "rk4");
  assert_near(of_run(summary, 2, "steps"), 50, 0);
  assert_between(of_run(summary, 2, "rhs_evaluations"), 200, 205);
  assert_near(log2(of_run(summary, 0, "error") / of_run(summary, 1, "error")), 3, 0.1);
  assert_near(log2(of_run(summary, 2, "error") / of_run(summary, 3, "error")), 4, 0.1);
  assert_at_most(number_at(json_object_get(summary, "reference"), "error"),
                 of_run(summary, 3, "error") / 100);
  json_decref(summary);
}

TEST(a_run_that_fails_is_a_row_that_says_why) {
  json_t *summary = SUMMARY("compare", CASE("gaussian"), "--methods", "rk4,dormand_prince",
                            "--steps", "3", "--tolerances", "1e-6,1e-8");
  for (size_t i = 0; i < 6; i++) {
    const json_t *run = item_of(summary, "runs", i);
    assert_string_equal(text_at(run, "status"), i < 4 ? "failed" : "finished");
    assert_int_equal(json_is_null(json_object_get(run, "error")), i < 4);
  }
  assert_contains(text_at(item_of(summary, "runs", 0), "reason"), "stab");
  assert_contains(text_at(item_of(summary, "runs", 1), "reason"), "embed");
  assert_at_most(of_run(summary, 5, "error"), of_run(summary, 4, "error") / 20);
  json_decref(summary);
}

TEST(a_case_that_breaks_down_at_any_step_has_no_reference) {
  const char *path = flow_case(
      OIL_AND_WATER_CHANNEL
      "ends = 'closed', time = { stop = 30 },\n"
      "initial = { holdup = 0.02, u_lower = function(s) return math.sin(math.pi * s / 1.83) end }");
  EXPECT(3, "nothing to measure errors against", TWOFLUID, "compare", path, "--methods", "rk4");
}

TEST(forms_and_relaxation_are_compared_each_against_its_own_reference) {
  json_t *summary =
      SUMMARY("compare",
              flow_case(OIL_AND_WATER_CHANNEL
                        "geometry = pipe { diameter = 0.03 }, time = { stop = 4, step = 0.05 },\n"
                        "initial = { holdup = function(s)\n"
                        "  return 0.5 + 0.2 * math.exp(-50 * (s / 1.83 - 0.5) ^ 2) end }"),
              "--conserve", "momentum,energy", "--relaxation", "off,on");
  assert_int_equal(count_of(summary, "references"), 2);
  assert_string_equal(text_at(item_of(summary, "runs", 0), "conserve"), "momentum");
  assert_string_equal(text_at(item_of(summary, "runs", 3), "conserve"), "energy");
  assert_at_least(fabs(of_run(summary, 0, "energy_drift")), 1e-8);
  assert_between(fabs(of_run(summary, 2, "energy_drift")), 1e-12, 1e-8);
  assert_at_most(fabs(of_run(summary, 3, "energy_drift")), 1e-13);
  assert_near(of_run(summary, 0, "error") / of_run(summary, 2, "error"), 1, 0.2);
  json_decref(summary);
}

TEST(the_energy_error_of_the_three_published_cases_has_a_slope_of_four_to_five) {
  const char *const cases[] = {CASE("gaussian"), CASE("sloshing"), CASE("travelling_wave")};
  for (size_t i = 0; i < 3; i++) {
    json_t *summary = SUMMARY("converge", cases[i], "--in", "time");
    assert_between(number_at(summary, "energy_order"), 4, 5);
    assert_near(number_at(summary, "order"), 4, 0.1);
    json_decref(summary);
  }
}

TEST(the_scheme_is_second_order_in_space_on_any_series_of_grids) {
  json_t *doubled = SUMMARY("converge", SHORT_GAUSSIAN, "--in", "space");
  json_t *uneven = SUMMARY("converge", SHORT_GAUSSIAN, "--in", "space", "--cells", "250,70,100");
  assert_near(number_at(item_of(doubled, "levels", 3), "cells"), 320, 0);
  assert_near(number_at(doubled, "order"), 2, 0.1);
  assert_near(number_at(uneven, "order"), 2, 0.1);
  json_decref(doubled);
  json_decref(uneven);
}

TEST(a_grid_that_resolves_nothing_is_pointed_out) {
  json_t *summary = SUMMARY("converge", CASE("gaussian"), "--in", "space", "--cells", "40,80,160",
                            "--set", "time.step=0.1");
  assert_at_most(number_at(summary, "order"), 1);
  assert_true(warns_of(summary, "do not resolve the solution"));
  json_decref(summary);
}

TEST(a_step_that_the_flow_outgrows_is_named_in_its_row) {
  json_t *summary = SUMMARY(
      "compare",
      flow_case(AIR_AND_WATER_PIPE
                "initial = { holdup = 0.5 }, pressure_gradient = -100, time = { stop = 20 }"),
      "--steps", "0.08,0.005");
  const json_t *coarse = item_of(summary, "runs", 0);
  const bool failed = strcmp(text_at(coarse, "status"), "failed") == 0;
  assert_contains(text_at(coarse, failed ? "reason" : "warning"), "stability limit");
  assert_true(json_is_null(json_object_get(item_of(summary, "runs", 1), "warning")));
  assert_false(warns_of(summary, "stability limit"));
  json_decref(summary);
}

TEST(no_order_is_drawn_from_round_off) {
  const char *rest = flow_case(OIL_AND_WATER_CHANNEL "initial = { holdup = 0.4 }");
  const char *const dimensions[] = {"time", "space"};
  for (size_t i = 0; i < 2; i++) {
    json_t *summary = SUMMARY("converge", rest, "--in", dimensions[i]);
    assert_true(json_is_null(json_object_get(summary, "order")));
    assert_true(json_is_false(json_object_get(item_of(summary, "levels", 0), "resolved")));
    assert_true(warns_of(summary, "round-off"));
    json_decref(summary);
  }
}

TEST(an_interrupted_comparison_keeps_the_rows_that_it_finished) {
  const process started = START(TWOFLUID, "compare", CASE("gaussian"), "--steps", "0.1,1e-7", "-o",
                                "interrupted", "--json");
  for (bool running = false; !running; usleep(20000)) {
    char *progress = read_whole_file(started.err_path, NULL);
    require(!progress[0] || strstr(progress, "running"), "%s", progress);
    running = strstr(progress, "step 1e-07") != NULL;
    free(progress);
  }
  kill(started.id, SIGINT);
  outcome result = finish_program(started);
  assert_exit(result, 128 + SIGINT);
  assert_string_equal(text_at(result.json, "status"), "stopped");
  assert_int_equal(count_of(result.json, "runs"), 1);
  assert_between(of_run(result.json, 0, "error"), 1e-8, 1e-2);
  assert_int_equal(access(scratch_path("interrupted/compare.csv"), R_OK), 0);
  outcome_free(&result);
}

static void check_folder(outcome result, const char *command, const char *shown,
                         const char *heading) {
  assert_exit(result, 0);
  assert_contains(result.out, shown);
  char *table = read_whole_file(scratch_path("%s/%s.csv", command, command), NULL);
  assert_contains(table, heading);
  json_t *summary = json_load_file(scratch_path("%s/summary.json", command), 0, NULL);
  assert_string_equal(text_at(summary, "command"), command);
  assert_int_equal(access(scratch_path("%s/report.html", command), R_OK), 0);
  json_decref(summary);
  free(table);
  outcome_free(&result);
}

TEST(each_analysis_prints_a_table_and_writes_its_folder) {
  const char *pipe = flow_case(AIR_AND_WATER_PIPE);
  check_folder(RUN(TWOFLUID, "steady", pipe, "-o", "steady"), "steady", "-87.87255",
               "holdup,u_upper,u_lower,pressure_gradient");
  check_folder(RUN(TWOFLUID, "stability", pipe, "-o", "stability"), "stability", "1.60628",
               "wavenumber,frequency_slow");
  check_folder(RUN(TWOFLUID, "map", pipe, "-o", "map"), "map", "0.1883",
               "limit,superficial_upper,superficial_lower");
  check_folder(RUN(TWOFLUID, "compare", SHORT_GAUSSIAN, "--steps", "0.1", "-o", "compare"),
               "compare", "rk4", "method,step,rtol");
  check_folder(RUN(TWOFLUID, "converge", SHORT_GAUSSIAN, "--in", "time", "-o", "converge"),
               "converge", "Observed order: 4.0", "step,cells");
}

TEST(bad_options_are_refused_before_a_folder_is_made) {
#define COMPARE "compare", CASE("gaussian"), "-o", "refused"
#define CONVERGE "converge", CASE("gaussian"), "-o", "refused"
  assert_refused_with("dormand_prince", COMPARE, "--methods", "rk4,dormand_prinse");
  assert_refused_with("embedding", COMPARE, "--methods", "rk4", "--tolerances", "1e-6");
  assert_refused_with("empty entry", COMPARE, "--methods", "rk4,");
  assert_refused_with("must lie between", COMPARE, "--steps", "0.1,-1");
  assert_refused_with("--steps", COMPARE, "--steps", "1 m");
  assert_refused_with("energy,momentum", COMPARE, "--conserve", "mass");
  assert_refused_with("off,on", COMPARE, "--relaxation", "on,on");
  assert_refused_with("nothing to compare", COMPARE);
  assert_refused_with("--in time or --in space", CONVERGE);
  assert_refused_with("'time' or 'space'", CONVERGE, "--in", "both");
  assert_refused_with("does not go with", CONVERGE, "--in", "time", "--cells", "10,20,40");
  assert_refused_with("at least 3", CONVERGE, "--in", "space", "--cells", "10,20");
  assert_refused_with("twice", CONVERGE, "--in", "time", "--steps", "0.1,100 ms");
  assert_refused_with("whole number", CONVERGE, "--in", "time", "--levels", "1");
  assert_int_not_equal(access(scratch_path("refused"), F_OK), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(methods_lists_known_tables_with_their_orders),
      cmocka_unit_test(compared_errors_fall_with_each_order_and_outputs_shorten_no_step),
      cmocka_unit_test(a_run_that_fails_is_a_row_that_says_why),
      cmocka_unit_test(a_case_that_breaks_down_at_any_step_has_no_reference),
      cmocka_unit_test(forms_and_relaxation_are_compared_each_against_its_own_reference),
      cmocka_unit_test(the_energy_error_of_the_three_published_cases_has_a_slope_of_four_to_five),
      cmocka_unit_test(the_scheme_is_second_order_in_space_on_any_series_of_grids),
      cmocka_unit_test(a_grid_that_resolves_nothing_is_pointed_out),
      cmocka_unit_test(a_step_that_the_flow_outgrows_is_named_in_its_row),
      cmocka_unit_test(no_order_is_drawn_from_round_off),
      cmocka_unit_test(an_interrupted_comparison_keeps_the_rows_that_it_finished),
      cmocka_unit_test(each_analysis_prints_a_table_and_writes_its_folder),
      cmocka_unit_test(bad_options_are_refused_before_a_folder_is_made),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
