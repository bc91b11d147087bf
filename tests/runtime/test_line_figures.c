/* What a run says of a line, and resuming it with a schedule that changes later. */
#include "tests/support/commands.h"
#include "tests/support/outputs.h"

/* The gas doubles at 20 s, and the later points come and go with the params. */
static const char line[] =
    "local later, from_right = param('later', 0), param('from_right', false)\n"
    "local gas = { { param('begin', 20), 0.02 }, { 30, 0.04 } }\n"
    "if later > 0 then gas[3], gas[4] = { later, 0.04 }, { later + param('over', 10), 0.03 } end\n"
    "local inlet = inflow { mass_flow = param('file', '') ~= '' and csv(param('file', '')) or { "
    "upper = schedule(gas),\n"
    "  lower = param('wetter', false) and schedule { { 120, 1 }, { 130, 1.2 } } or 1 } }\n"
    "local outlet = outflow { pressure = param('vented', false) and schedule { { 150, 2e5 }, { "
    "160, 1e5 } } or 2e5 }\n"
    "return { geometry = pipe { diameter = 0.146 }, length = 40, cells = 20,\n"
    "  upper = { density = 1.26, viscosity = 1.8e-5 }, lower = { density = 1000, viscosity = 1e-3 "
    "},\n"
    "  friction = churchill {}, initial = steady {}, scheme = { advection = 'limited' },\n"
    "  ends = { left = from_right and outlet or inlet, right = from_right and inlet or outlet },\n"
    "  time = { stop = 300, step = 0.25 }, output = { every = 10 } }\n";

#define RUN_LINE(folder, ...)                                                                      \
  RUN(TWOFLUID, "run", scratch_file("line.lua", line), "-o", folder, __VA_ARGS__)

static double figure(const char *folder, const char *key) {
  json_t *summary = stored_summary(folder);
  const double value = number_at(summary, key);
  json_decref(summary);
  return value;
}

static double last(const char *folder, const char *trend) {
  const series stored = stored_variable(folder, trend);
  const double value = stored.values[stored.count - 1];
  free(stored.values);
  return value;
}

static double surge_by_frames(const char *folder, double drain) {
  const series time = stored_variable(folder, "time"),
               out = stored_variable(folder, "liquid_passed_right");
  double held = 0, largest = 0;
  for (size_t i = 1; i < time.count; i++) {
    held = fmax(0, held + out.values[i] - out.values[i - 1] -
                       drain * (time.values[i] - time.values[i - 1]));
    largest = fmax(largest, held);
  }
  free(time.values), free(out.values);
  return largest;
}

TEST(the_surge_follows_every_step_whatever_the_frames) {
  expect_outcome(RUN_LINE("every_step", "--set", "output.every=0.25"), 0, "");
  const double surge = figure("every_step", "surge_volume");
  assert_at_least(surge, 0.02);
  assert_near(figure("every_step", "drain_rate"), 1e-3, 1e-17);
  assert_near(surge, surge_by_frames("every_step", 1e-3), 1e-14);
  expect_outcome(RUN_LINE("two_frames", "--set", "output.every=nil"), 0, "");
  assert_near(figure("two_frames", "surge_volume"), surge, 1e-12);
  expect_outcome(RUN_LINE("mirrored", "--set", "from_right=true"), 0, "");
  assert_near(figure("mirrored", "surge_volume"), surge, 1e-10);
  assert_near(figure("mirrored", "inlet_pressure"), figure("every_step", "inlet_pressure"), 1e-6);
  expect_outcome(RUN_LINE("drained", "--set", "output.drain_rate=4.5 m3/h"), 0, "");
  assert_near(figure("drained", "surge_volume"), surge_by_frames("every_step", 1.25e-3), 1e-12);
}

TEST(the_summary_has_the_last_frame_and_a_sweep_has_its_columns) {
  expect_outcome(RUN_LINE("plain", "--quiet"), 0, "");
  assert_near(figure("plain", "pressure_drop"), last("plain", "pressure_drop"), 0);
  assert_near(figure("plain", "liquid_inventory"), last("plain", "liquid_inventory"), 0);
  assert_near(figure("plain", "inlet_pressure"), last("plain", "pressure_left"), 0);
  const series inlet = stored_variable("plain", "pressure_left");
  double peak = 0;
  for (size_t i = 0; i < inlet.count; i++)
    peak = fmax(peak, inlet.values[i]);
  assert_at_least(figure("plain", "peak_inlet_pressure"), peak);
  free(inlet.values);
  outcome sweep = RUN(TWOFLUID, "sweep", "line.lua", "--vary", "cells=10,20", "--json");
  const json_t *row = json_array_get(json_object_get(sweep.json, "runs"), 1);
  const char *const keys[] = {"pressure_drop", "liquid_inventory", "surge_volume"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    assert_near(number_at(row, keys[i]), figure("plain", keys[i]), 0);
  outcome_free(&sweep);
}

static void assert_says(outcome run, const char *said, const char *unsaid) {
  assert_exit(run, 0);
  assert_contains(run.out, said);
  assert_null(strstr(run.out, unsaid));
  outcome_free(&run);
}

TEST(the_terminal_leads_with_what_the_case_is_about_in_its_units) {
  assert_says(RUN_LINE("si", "--set", "title=SI"), "Inlet pressure  200.", "drift");
  assert_says(RUN_LINE("metric", "--set", "output.units=metric"), "drained at 3.6 m3/h", " kPa");
  assert_says(RUN_LINE("field", "--set", "output.units=field"), "drained at 543.4 bbl/d", " m3");
  assert_same_file("si", "field", "history.csv");
  assert_says(RUN_TANK("tank"), "Energy drift", "Liquid content");
  expect_outcome(RUN_TANK("tank", "--set", "output.drain_rate=1"), 2, "has no outflow");
}

TEST(a_drain_may_be_in_standard_volumes_and_one_too_small_is_told) {
  assert_says(RUN_LINE("small", "--set", "output.drain_rate=3 Sm3/h", "--set",
                       "lower.standard_density=1100"),
              "m3/s, and still rising", "drift");
  assert_near(figure("small", "drain_rate"), 3.3 / 3600, 1e-17);
  expect_outcome(RUN_LINE("small", "--set", "output.drain_rate=3 Sm3/h"), 2, "standard_density");
  assert_says(RUN_LINE("steady", "--set", "time.stop=10"), "Surge volume    0 m3", "rising\n");
  scratch_file("scaled.lua", "return { length = quantity('25 MMscfd', 'kg/s') }");
  EXPECT(2, "add the unit last", TWOFLUID, "check", "scaled.lua");
}

TEST(a_shut_in_warns_once_of_backflow_and_after_what_is_graver) {
  outcome run =
      RUN(TWOFLUID, "run", "line.lua", "--json", "--set", "inclination=0.3", "--set", "initial=nil",
          "--set", "initial.holdup=0.3", "--set", "ends.left=closed", "--set", "time.step=0.25",
          "--set", "output.every=0.1", "--set", "time.stop=20");
  assert_exit(run, 0);
  const char *first = strstr(run.err, "backflow at");
  assert_non_null(first);
  assert_null(strstr(first + 1, "backflow at"));
  /* That the step is cut is known first, and matters least. */
  const json_t *warnings = json_object_get(run.json, "warnings");
  assert_contains(json_string_value(json_array_get(warnings, json_array_size(warnings) - 1)),
                  "every step is cut");
  outcome_free(&run);
}

static void assert_resumes_as_unbroken(const char *change, const char *other) {
  expect_outcome(RUN_LINE("whole", "--set", change, "--set", other), 0, "");
  expect_outcome(RUN_LINE("parts", "--set", "time.stop=100"), 0, "");
  expect_outcome(RUN_LINE("parts", "--set", change, "--set", other, "--resume"), 0, "");
  const char *const trends[] = {"liquid_inventory", "liquid_passed_right", "pressure_left",
                                "boundary_work"};
  for (size_t i = 0; i < sizeof trends / sizeof *trends; i++)
    assert_near(last("parts", trends[i]) / last("whole", trends[i]), 1, 1e-12);
}

TEST(a_schedule_may_change_after_the_checkpoint) {
  assert_resumes_as_unbroken("later=150", "over=10");
  assert_same_file("whole", "parts", "history.csv");
  assert_near(figure("parts", "surge_volume"), figure("whole", "surge_volume"), 0);
  assert_resumes_as_unbroken("later=100", "over=0");
  assert_resumes_as_unbroken("vented=true", "output.units=field");
  /* The drain's rate rises with the inflow, so the past is counted again. */
  assert_resumes_as_unbroken("wetter=true", "title=Wetter");
  assert_near(figure("parts", "drain_rate"), 1.2e-3, 1e-17);
  assert_near(figure("parts", "surge_volume") / figure("whole", "surge_volume"), 1, 0.02);
}

TEST(so_may_a_file_of_rates_that_has_grown) {
  scratch_file("rates.csv", "time,gas,liquid\n20,0.02,1\n30,0.04,1\n");
  expect_outcome(RUN_LINE("filed", "--set", "file=rates.csv", "--set", "time.stop=100"), 0, "");
  scratch_file("rates.csv", "time,gas,liquid\n20,0.02,1\n30,0.04,1\n100,0.04,1\n200,0.03,1\n");
  expect_outcome(RUN_LINE("filed", "--set", "file=rates.csv", "--resume"), 0, "");
  assert_near(last("filed", "mass_flow_upper_left"), 0.03, 1e-15);
}

TEST(a_change_before_the_checkpoint_or_of_another_key_is_refused) {
  expect_outcome(RUN_LINE("early", "--set", "time.stop=100"), 0, "");
  const char *rule = "may change only after the checkpoint, at t = 100 s";
  expect_outcome(RUN_LINE("early", "--set", "later=99.9", "--resume"), 2, rule);
  expect_outcome(RUN_LINE("early", "--set", "begin=20.001", "--resume"), 2, rule);
  expect_outcome(RUN_LINE("early", "--set", "ends.right.pressure=3e5", "--resume"), 2,
                 "ends.right.pressure was");
  expect_outcome(RUN_LINE("early", "--set", "later=150", "--set", "lower.density=900", "--resume"),
                 2, "lower.density was 1000");
}

TEST(the_peak_follows_every_step_whatever_the_frames) {
  expect_outcome(RUN_LINE("dense", "--set", "output.every=0.25"), 0, "");
  expect_outcome(RUN_LINE("sparse", "--set", "output.every=nil"), 0, "");
  const series inlet = stored_variable("dense", "pressure_left");
  double peak = 0;
  for (size_t i = 0; i < inlet.count; i++)
    peak = fmax(peak, inlet.values[i]);
  free(inlet.values);
  assert_near(figure("sparse", "peak_inlet_pressure"), peak, 1e-3 * (peak - 2e5));
}

TEST(verify_gives_the_figures_of_halved_cells) {
  outcome shown = RUN_LINE("verified", "--verify", "--set", "scheme.split=2");
  assert_exit(shown, 0);
  assert_contains(shown.out, "On 80 cells, each half as long:\n  Inlet pressure ");
  outcome_free(&shown);
  expect_outcome(RUN_LINE("halved", "--set", "scheme.split=4", "--set", "time.step=0.125"), 0, "");
  json_t *summary = stored_summary("verified");
  const json_t *figures = json_object_get(json_object_get(summary, "verification"), "figures");
  const char *const keys[] = {"inlet_pressure", "peak_inlet_pressure", "pressure_drop",
                              "liquid_inventory", "surge_volume"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
    assert_near(number_at(json_object_get(figures, keys[i]), "change"),
                figure("halved", keys[i]) - figure("verified", keys[i]), 0);
  json_decref(summary);
  char *page = read_scratch("verified/report.html");
  assert_contains(page, "\"on_halved_cells\":");
  free(page);
}

static void change_byte(const char *name, long from_end) {
  FILE *file = fopen(scratch_path("%s", name), "r+b");
  require(file && fseek(file, -from_end, SEEK_END) == 0, "cannot open %s", name);
  const int byte = fgetc(file);
  fseek(file, -from_end, SEEK_END);
  fputc(byte ^ 1, file);
  fclose(file);
}

TEST(damaged_results_are_not_resumed) {
  expect_outcome(RUN_LINE("damaged", "--set", "time.stop=100"), 0, "");
  const char *const names[] = {"damaged/solution.nc", "damaged/history.csv"};
  for (size_t i = 0; i < 2; i++) {
    change_byte(names[i], 3000);
    expect_outcome(RUN_LINE("damaged", "--resume"), 2,
                   i ? "history.csv is damaged" : "solution.nc is damaged");
    change_byte(names[i], 3000);
  }
  expect_outcome(RUN_LINE("damaged", "--resume"), 0, "");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_surge_follows_every_step_whatever_the_frames),
      cmocka_unit_test(the_summary_has_the_last_frame_and_a_sweep_has_its_columns),
      cmocka_unit_test(the_terminal_leads_with_what_the_case_is_about_in_its_units),
      cmocka_unit_test(a_drain_may_be_in_standard_volumes_and_one_too_small_is_told),
      cmocka_unit_test(a_shut_in_warns_once_of_backflow_and_after_what_is_graver),
      cmocka_unit_test(a_schedule_may_change_after_the_checkpoint),
      cmocka_unit_test(so_may_a_file_of_rates_that_has_grown),
      cmocka_unit_test(a_change_before_the_checkpoint_or_of_another_key_is_refused),
      cmocka_unit_test(the_peak_follows_every_step_whatever_the_frames),
      cmocka_unit_test(verify_gives_the_figures_of_halved_cells),
      cmocka_unit_test(damaged_results_are_not_resumed),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
