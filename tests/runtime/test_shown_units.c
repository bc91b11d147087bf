/* Messages, check's listing and the terminal's figures in the case's output.units. */
#include "runtime/core/error.h"
#include "runtime/results/text_units.h"
#include "runtime/results/units.h"
#include "tests/support/commands.h"

#include <stdio.h>

static void assert_becomes(const char *system, const char *text, const char *expected) {
  const char *const kept[] = {"runs/40 m line", "5", NULL};
  char *once = tfm_convert_text(system, text, kept), *twice = tfm_convert_text(system, once, kept);
  assert_string_equal(once, expected);
  assert_string_equal(twice, expected);
  free(once), free(twice);
}

/* The SI values are whole numbers of the other units, by their definitions. */
TEST(quantities_take_the_units_of_the_system) {
  static const char *const texts[][3] = {
      {"at t = 5400 s, s = 3048 m:", "at t = 1.5 h, s = 3.048 km:", "at t = 1.5 h, s = 10000 ft:"},
      {"is 689475.7293 Pa.", "is 6.89475729 bar.", "is 100 psi."},
      {"from -1e+05 to 2e+05 Pa", "from -1 to 2 bar", "from -14.5 to 29.01 psi"},
      {"273.15 K or 233.15 K", "0 degC or -40 degC", "32 degF or -40 degF"},
      {"277.15 to 373.15 K", "4 to 100 degC", "39.2 to 212 degF"},
      {"255.3722222 K", "-17.777778 degC", "0 degF"},
      {"5 kelvin below 293.15 K", "5 kelvin below 20 degC", "9 degF below 68 degF"},
      {"0.3048 and 3.048 m/s", "0.3048 and 3.048 m/s", "1 and 10 ft/s"},
      {"0.158987 m3 at 0.001 m3/s", "0.158987 m3 at 3.6 m3/h", "0.999998 bbl at 543.4 bbl/d"},
      {"0.002 Pa s, 100 Pa/m", "2 cP, 1 bar/km", "2 cP, 0.004421 psi/ft"},
      {"probes  0, 1524 m", "probes  0, 1.524 km", "probes  0, 5000 ft"},
      {"hold-up 0.5, 1524 m on", "hold-up 0.5, 1.524 km on", "hold-up 0.5, 5000 ft on"}};
  for (size_t i = 0; i < TFM_COUNT(texts); i++) {
    assert_becomes("si", texts[i][0], texts[i][0]);
    assert_becomes("metric", texts[i][0], texts[i][1]);
    assert_becomes("field", texts[i][0], texts[i][2]);
  }
}

TEST(a_unit_suits_the_size_of_what_it_measures) {
  assert_becomes("metric", "diameter 0.254 m, roughness 5e-05 m, elevation -1200 m, s = 0 m",
                 "diameter 0.254 m, roughness 0.05 mm, elevation -1200 m, s = 0 m");
  assert_becomes("field", "diameter 0.254 m, a gap of 0.00254 m, s = 0.003048 m, length 0 m",
                 "diameter 10 in, a gap of 0.1 in, s = 0.01 ft, length 0 ft");
  assert_becomes("field", "at t = 2 s a step of 0.01 s, every 600 s until 7200 s",
                 "at t = 2 s a step of 0.01 s, every 10 min until 2 h");
}

TEST(what_the_reader_is_to_type_stays_exact) {
  assert_becomes("metric", "the limit is 180 s. Use time.step = 170 or less",
                 "the limit is 3 min. Use time.step = 170 or less");
  assert_becomes("field", "the last face must be at 100 m; it is at 99 m",
                 "the last face must be at 328.1 ft (100 m); it is at 324.8 ft");
  assert_becomes("metric", "the nearest are at 5370 s and 5400 s",
                 "the nearest are at 1.492 h (5370 s) and 1.5 h");
}

TEST(names_and_quoted_text_are_left_alone) {
  static const char *const texts[] = {"give one such as \"100000 Pa\", not '5000 m' or `7200 s`",
                                      "in runs/40 m line/solution.nc",
                                      "survey 5000 m.csv, v2 m and line_3000 m",
                                      "3 steps, 9.81 m/s2, 2 m-long, 0x10 m, 1e999 m and 5 m3/h",
                                      "",
                                      "-",
                                      "5 to"};
  for (size_t i = 0; i < TFM_COUNT(texts); i++)
    assert_becomes("field", texts[i], texts[i]);
  assert_becomes("metric", "the cells' line is 5000 m from Newton's",
                 "the cells' line is 5 km from Newton's");
}

static char *printed(const char *summary) {
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  tfm_run_result_print(stream, &(tfm_run_result){.summary = (char *)summary});
  assert_int_equal(fclose(stream), 0);
  return text;
}

TEST(the_terminal_shows_temperatures_and_the_cooldown) {
  assert_string_equal(tfm_figure_of("si", TFM_OF_TEMPERATURE, 293.15, 5).text, "293.15 K");
  assert_string_equal(tfm_figure_of("metric", TFM_OF_TEMPERATURE, 293.15, 5).text, "20 degC");
  assert_string_equal(tfm_figure_of("field", TFM_OF_TEMPERATURE, 293.15, 5).text, "68 degF");
  char *text = printed("{\"output_units\": \"field\", \"outlet_temperature\": 283.15, "
                       "\"cooldown_time\": 27000, \"cooldown_place\": 1524}");
  assert_contains(text, "Temperature     50 degF at the outlet\n");
  assert_contains(text, "Cooldown time   7.5 h, at s = 5000 ft. It counts from t = 0");
  free(text);
  text = printed("{\"outlet_temperature\": null, \"cooldown_time\": null}");
  assert_true(!strstr(text, "Temperature") && !strstr(text, "Cooldown"));
  free(text);
}

#define IN_FIELD_UNITS(command, ...)                                                               \
  RUN(TWOFLUID, command, write_tank("a 3 m tank.lua"), "--set", "output.units=field", __VA_ARGS__)

TEST(check_lists_the_case_in_its_units_and_its_json_stays_in_si) {
  outcome listed = IN_FIELD_UNITS("check", "--set", "length=1.524", "--set", "title=Tank of 2 m");
  assert_exit(listed, 0);
  const char *const parts[] = {" Tank of 2 m\n", " 5 ft\n", "Route    5 ft along",
                               "20 cells of 0.25 ft\n", " of 0.02 s"};
  for (size_t i = 0; i < TFM_COUNT(parts); i++)
    assert_contains(listed.out, parts[i]);
  outcome_free(&listed);
  listed = IN_FIELD_UNITS("check", "--json");
  assert_near(number_at(listed.json, "duct_length"), 2, 0);
  outcome_free(&listed);
}

TEST(refusals_and_warnings_are_in_the_cases_units) {
  expect_outcome(IN_FIELD_UNITS("check", "--set", "output.probes=3.048 m"), 2,
                 "a 3 m tank.lua: --set output.probes=3.048 m: output.probes[1] is 10 ft, outside "
                 "the duct; it must lie between 0 and 6.562 ft (0 and 2 m)");
  const char *const commands[] = {"check", "run"};
  for (size_t i = 0; i < TFM_COUNT(commands); i++)
    expect_outcome(IN_FIELD_UNITS(commands[i], "--set", "length=2e5", "--set", "tilt=0", "--set",
                                  "time.step=240", "--set", "time.stop=480", "--set",
                                  "output.every=120"),
                   0, "warning: time.step is 4 min, but every step is cut to output.every, 2 min,");
}

TEST(a_breakdown_is_told_in_the_cases_units_and_its_folder_keeps_its_name) {
  outcome run = IN_FIELD_UNITS("run", "-o", "dry 2 m on", "--set", "fill=0.1", "--set", "tilt=0.1",
                               "--set", "time.stop=100");
  assert_exit(run, 3);
  assert_contains(run.err, " ft. Results up to 0 s are in dry 2 m on.");
  outcome_free(&run);
  json_t *summary = stored_summary("dry 2 m on");
  assert_contains(text_at(summary, "error"), " ft.");
  json_decref(summary);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(quantities_take_the_units_of_the_system),
      cmocka_unit_test(a_unit_suits_the_size_of_what_it_measures),
      cmocka_unit_test(what_the_reader_is_to_type_stays_exact),
      cmocka_unit_test(names_and_quoted_text_are_left_alone),
      cmocka_unit_test(the_terminal_shows_temperatures_and_the_cooldown),
      cmocka_unit_test(check_lists_the_case_in_its_units_and_its_json_stays_in_si),
      cmocka_unit_test(refusals_and_warnings_are_in_the_cases_units),
      cmocka_unit_test(a_breakdown_is_told_in_the_cases_units_and_its_folder_keeps_its_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
