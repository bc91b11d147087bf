/* steady --rows and fit. */
#include "tests/support/commands.h"
#include "tests/support/flows.h"

#include <stdio.h>

#define LABORATORY CASE("laboratory")

static json_t *solve(const char *table) {
  return SUMMARY("steady", LABORATORY, "-o", "rows", "--rows", scratch_file("points.csv", table));
}

static const json_t *member(const json_t *object, const char *outer, const char *inner) {
  return json_object_get(json_object_get(object, outer), inner);
}

TEST(a_row_is_the_lowest_equilibrium_of_steady_with_its_values_set) {
  json_t *rows = solve("VSG,vsl (cm/s),Angle,Remarks\n3,2,-1,a\n1,50,30,b\n");
  json_t *one =
      SUMMARY("steady", LABORATORY, "--set", "vsg=1", "--set", "vsl=0.5", "--set", "angle=30");
  const json_t *row = item_of(rows, "rows", 1), *equilibrium = item_of(one, "equilibria", 0);
  assert_near(number_at(row, "holdup"), number_at(equilibrium, "holdup"), 1e-14);
  assert_near(number_at(row, "pressure_gradient"), number_at(equilibrium, "pressure_gradient"),
              1e-9);
  assert_string_equal(text_at(row, "regime"), text_at(equilibrium, "regime"));
  assert_string_equal(text_at(row, "status"), "finished");
  assert_near(number_at(row, "equilibria"), 1, 0);
  assert_true(is_there("rows", "steady.csv"));
  json_decref(rows), json_decref(one);
}

/* The observations are O. Shoham's (1982), in air and water. */
TEST(the_regimes_are_those_seen_in_the_laboratory) {
  json_t *rows = solve("vsl,vsg,angle,measured.regime\n"
                       "0.01,1,0,stratified\n0.1,1,-5,stratified\n1,1,0,slug\n0.01,1,2,slug\n"
                       "0.23213,2.48215,90,slug\n0.1,25,0,annular\n0.03625,25.3388,90,annular\n0."
                       "10476,1.03046,-90,annular\n"
                       "6.3,0.025,0,bubbly\n0.43433,0.02457,90,bubbly\n");
  assert_near(number_at(member(rows, "errors", "regime"), "count"), 10, 0);
  assert_near(number_at(member(rows, "errors", "regime"), "right"), 1, 0);
  json_decref(rows);
}

TEST(a_mirrored_flow_has_the_same_regime) {
  char table[16000] = "vsg,vsl,angle\n";
  uint64_t seed = 1;
  for (int pair = 0; pair < 100; pair++) {
    const double gas = 0.02 * pow(2000, random_unit(&seed)),
                 liquid = 0.003 * pow(2000, random_unit(&seed));
    const double angle = 180 * random_unit(&seed) - 90;
    snprintf(table + strlen(table), sizeof table - strlen(table), "%g,%g,%g\n%g,%g,%g\n", gas,
             liquid, angle, -gas, -liquid, -angle);
  }
  json_t *rows = solve(table);
  for (size_t i = 0; i < 200; i += 2) {
    const json_t *ahead = item_of(rows, "rows", i), *back = item_of(rows, "rows", i + 1);
    assert_near(number_at(ahead, "holdup"), number_at(back, "holdup"), 1e-9);
    assert_string_equal(text_at(ahead, "regime"), text_at(back, "regime"));
  }
  json_decref(rows);
}

TEST(a_bad_row_gets_its_reason_and_stops_no_other) {
  json_t *rows = solve("vsg,vsl,D,measured.holdup\n2,0.01,-1,\n2,x,0.05,\n2,,0.05,\n2,-3,0.05,\n"
                       "2,0.01,0.05,17\n2,0.01,0.05,\n2,0.01,0.05,10 %\n");
  const char *reasons[] = {"diameter", "takes a number", "'vsl' has no value", "flooding",
                           "between 0 and 1"};
  for (size_t i = 0; i < 5; i++) {
    assert_string_equal(text_at(item_of(rows, "rows", i), "status"), "failed");
    assert_contains(text_at(item_of(rows, "rows", i), "reason"), reasons[i]);
  }
  const json_t *errors = member(rows, "errors", "holdup");
  assert_near(number_at(errors, "count"), 1, 0);
  assert_near(number_at(errors, "left_out"), 6, 0);
  assert_near(number_at(errors, "mean"), number_at(item_of(rows, "rows", 5), "holdup") / 0.1 - 1,
              1e-12);
  assert_true(warns_of(rows, "5 of 7 rows"));
  json_decref(rows);
}

TEST(a_table_that_cannot_be_used_is_refused) {
  const char *faults[][2] = {{"vsq\n1\n", "did you mean 'vsg'"},
                             {"vsg,measured.holdpu\n1,0.1\n", "headed 'measured.holdpu'"},
                             {"D\n0.1\n", "both set and a column"}};
  for (size_t i = 0; i < 3; i++)
    assert_refused_with(faults[i][1], "steady", LABORATORY, "--set", "D=0.1", "--rows",
                        scratch_file("bad.csv", faults[i][0]));
}

/* Slug and stratified flows at a roughness of 0.1 mm and a distribution of 1.35. */
static const char *synthetic_data(double noise) {
  json_t *exact =
      solve("vsg,vsl,angle,roughness,distribution\n1,1,5,1e-4,1.35\n2,1.5,30,1e-4,1.35\n"
            "3,2,0,1e-4,1.35\n8,0.01,0,1e-4,1.35\n5,0.02,-1,1e-4,1.35\n"
            "12,0.01,0,1e-4,1.35\n");
  char table[2000] = "vsg,vsl,angle,measured.holdup,measured.pressure_gradient\n";
  uint64_t seed = 3;
  for (size_t i = 0; i < count_of(exact, "rows"); i++) {
    const json_t *row = item_of(exact, "rows", i);
    const double first = 1 + noise * (2 * random_unit(&seed) - 1),
                 second = 1 + noise * (2 * random_unit(&seed) - 1);
    snprintf(table + strlen(table), sizeof table - strlen(table), "%g,%g,%g,%.17g,%.17g\n",
             number_at(row, "vsg"), number_at(row, "vsl"), number_at(row, "angle"),
             first * number_at(row, "holdup"), second * number_at(row, "pressure_gradient"));
  }
  json_decref(exact);
  return scratch_file("synthetic.csv", table);
}

TEST(a_fit_recovers_known_params_within_its_standard_errors) {
  const char *starts[] = {"roughness=0", "roughness=0.02 mm"};
  for (int noisy = 0; noisy <= 1; noisy++) {
    json_t *fit = SUMMARY("fit", LABORATORY, "--rows", synthetic_data(0.01 * noisy), "--free",
                          "roughness,distribution", "--set", starts[noisy]);
    const json_t *roughness = member(fit, "parameters", "roughness"),
                 *distribution = member(fit, "parameters", "distribution");
    assert_near(number_at(roughness, "value"), noisy ? 0.1 : 1e-4,
                3 * number_at(roughness, "standard_error") + 1e-10);
    assert_near(number_at(distribution, "value"), 1.35,
                3 * number_at(distribution, "standard_error") + 1e-7);
    assert_between(number_at(distribution, "standard_error"), 1e-3 * noisy, noisy ? 0.01 : 1e-7);
    assert_at_least(number_at(fit, "rms_before"), 0.05);
    assert_at_most(number_at(fit, "rms_after"), noisy ? 0.006 : 1e-8);
    assert_int_equal(count_of(fit, "warnings"), 0);
    json_decref(fit);
  }
}

/* The case refuses a distribution above 2, and a roughness below 0. */
TEST(a_fit_leaves_a_limit_that_it_starts_on_and_names_one_that_it_ends_on) {
  const char *starts[] = {"distribution=2", "roughness=1e-12"};
  for (size_t i = 0; i < 2; i++) {
    json_t *fit = SUMMARY("fit", LABORATORY, "--rows", synthetic_data(0), "--free",
                          "roughness,distribution", "--set", starts[i]);
    assert_near(number_at(member(fit, "parameters", "distribution"), "value"), 1.35, 1e-6);
    assert_near(number_at(member(fit, "parameters", "roughness"), "value"), 1e-4, 1e-9);
    assert_int_equal(count_of(fit, "warnings"), 0);
    json_decref(fit);
  }
  const char *smoother =
      scratch_file("smoother.csv", "vsg,vsl,measured.pressure_gradient\n0,1,-150\n0,2,-500\n");
  json_t *fit = SUMMARY("fit", LABORATORY, "--rows", smoother, "--free", "roughness", "--set",
                        "roughness=1e-4");
  assert_true(warns_of(fit, "lies on a limit"));
  assert_near(number_at(member(fit, "parameters", "roughness"), "value"), 0, 1e-9);
  assert_true(
      json_is_null(json_object_get(member(fit, "parameters", "roughness"), "standard_error")));
  json_decref(fit);
}

TEST(a_fit_says_what_the_data_cannot_determine) {
  char *text = read_whole_file(LABORATORY, NULL), *place = strstr(text, "param(\"roughness\", 0)");
  require(place, "the example has no roughness");
  char edited[4000];
  snprintf(edited, sizeof edited,
           "local twin, idle = param('b', 2), param('c', 1)\n%.*sparam('a', 1e-5) * twin%s",
           (int)(place - text), text, strchr(place, ')') + 1);
  free(text);
  json_t *fit = SUMMARY("fit", scratch_file("twins.lua", edited), "--rows", synthetic_data(0.01),
                        "--free", "a,c,distribution,b");
  assert_true(warns_of(fit, "cannot determine a apart from"));
  assert_true(warns_of(fit, "cannot determine b apart from"));
  assert_true(warns_of(fit, "cannot determine c: no prediction"));
  assert_true(json_is_null(json_object_get(member(fit, "parameters", "a"), "standard_error")));
  assert_near(number_at(member(fit, "parameters", "distribution"), "value"), 1.35, 0.02);
  json_decref(fit);
}

TEST(a_fit_that_cannot_be_made_is_refused) {
  const char *faults[][3] = {
      {"vsg,measured.holdup\n1,0.1\n", "rough", "no param 'rough'; its params are D, angle"},
      {"vsg,measured.holdup\n1,0.1\n", "vsg", "both free and a column"},
      {"vsg,measured.holdup\n1,0.1\n", "D,D", "names 'D' twice"},
      {"vsg,measured.holdup\n1,0.1\n", "D,roughness", "cannot determine 2 params"},
      {"vsg,measured.pressure_gradient\n1,3\n2,5\n", "roughness", "has the other sign"}};
  for (size_t i = 0; i < 5; i++)
    assert_refused_with(faults[i][2], "fit", LABORATORY, "--free", faults[i][1], "--rows",
                        scratch_file("bad.csv", faults[i][0]));
  assert_refused_with("fit needs --rows", "fit", LABORATORY);
}

TEST(the_map_has_the_regimes) {
  json_t *map = SUMMARY("map", LABORATORY);
  const size_t last = count_of(map, "regimes") - 1;
  assert_string_equal(json_string_value(json_array_get(item_of(map, "regimes", 0), 0)),
                      "stratified");
  assert_string_equal(json_string_value(json_array_get(item_of(map, "regimes", 0), last)),
                      "annular");
  assert_string_equal(json_string_value(json_array_get(item_of(map, "regimes", last), 0)),
                      "bubbly");
  assert_string_equal(text_at(json_object_get(map, "operating_point"), "regime"), "stratified");
  json_decref(map);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(a_row_is_the_lowest_equilibrium_of_steady_with_its_values_set),
      cmocka_unit_test(the_regimes_are_those_seen_in_the_laboratory),
      cmocka_unit_test(a_mirrored_flow_has_the_same_regime),
      cmocka_unit_test(a_bad_row_gets_its_reason_and_stops_no_other),
      cmocka_unit_test(a_table_that_cannot_be_used_is_refused),
      cmocka_unit_test(a_fit_recovers_known_params_within_its_standard_errors),
      cmocka_unit_test(a_fit_leaves_a_limit_that_it_starts_on_and_names_one_that_it_ends_on),
      cmocka_unit_test(a_fit_says_what_the_data_cannot_determine),
      long_test(a_fit_that_cannot_be_made_is_refused),
      cmocka_unit_test(the_map_has_the_regimes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
