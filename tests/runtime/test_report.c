/* Every report is made first and opened in one browser; the tests judge what the probe found. */
#include "runtime/core/error.h"
#include "runtime/report/report.h"
#include "tests/support/browser.h"
#include "tests/support/mock_solution.h"
#include "tests/support/outputs.h"

#include <unistd.h>

#define MARKUP "</script><b><!--<script>{{summary}}&amp;"

static const char wave_case[] =
    "local tag = param('tag', 'none')\n"
    "return { title = '" MARKUP "', geometry = pipe { diameter = 0.078 }, length = 1, cells = 16,\n"
    "  upper = { density = 1.1614, viscosity = 1.8e-5 },\n"
    "  lower = { density = 1000, viscosity = 8.9e-4 }, friction = churchill { roughness = 1e-8 },\n"
    "  ends = 'periodic', initial = steady { holdup = 0.9, u_lower = 1 },\n"
    "  wave = { amplitude = 0.005, wavenumber = 2 * math.pi, mode = 'fast' },\n"
    "  time = { stop = 0.6, step = 0.01, method = 'rk4' },\n"
    "  output = { every = 0.02, probes = { 0.25, 0.5 } } }\n";

/* As many of each kind of result as the param `count` says, with the longest names. */
static const char own_case[] =
    "local forces, tracers, fields, probes = {}, {}, {}, {}\n"
    "local count, tail = param('count', 1), ('x'):rep(param('tail', 0))\n"
    "local unit = '<b>CO2' .. ('<'):rep(30 * #tail)\n"
    "for i = 1, count do\n"
    "  forces['push' .. i .. tail] = function() return { lower = 1 } end\n"
    "  tracers['dye' .. i .. tail] = { fluid = 'lower', initial = i, unit = unit }\n"
    "  fields['twice' .. i .. tail] = { function(flow) return 2 * flow.holdup end, unit = unit }\n"
    "end\n"
    "for i = 1, math.min(2 * count, 16) do probes[i] = i / 16 end\n"
    "return { geometry = channel { height = 0.1 }, length = 1, cells = 16,\n"
    "  upper = { density = 800 }, lower = { density = 1000 }, ends = 'periodic',\n"
    "  initial = { holdup = 0.25 }, forces = forces, tracers = tracers, time = { stop = 0.1 },\n"
    "  output = { every = 0.02, probes = probes, fields = fields } }\n";

static const struct {
  const char *name;
  mock_solution plan;
} mocks[] = {
    {"many_cells", {.cells = 1000000, .frames = 2, .mean = 0.5, .spike = 0.25}},
    {"many_frames", {.cells = 2, .frames = 1000000, .mean = 0.5, .spike = 0.25}},
    {"much_of_all", {.cells = 801, .frames = 2034, .probes = 20, .mean = 0.5, .spike = 0.25}},
    {"most_values", {.cells = 799, .frames = 152, .probes = 20, .mean = 0.5, .spike = 0.25}},
    {"ripple", {.cells = 40, .frames = 5, .mean = 0.7, .spike = 1e-6}},
    {"dry", {.cells = 10, .frames = 1, .slope = -0.01, .mean = 0}},
    {"full_riser", {.cells = 10, .frames = 1, .slope = 1, .mean = 1}},
    {"no_frames", {.cells = 10}},
};
enum { BIG_MOCKS = 4 };

/* Summaries at their emptiest, and with text where a chart letters it. */
static const char *const sparse[][2] = {
    {"bare_compare",
     "{'command': 'compare', 'reference': null, 'runs': [{'method': '<i>', "
     "'step': 1, 'rtol': null, 'status': 'failed', 'reason': '<b>', 'error': null}]}"},
    {"bare_converge", "{'command': 'converge', 'in': 'space', 'order': null, 'levels': "
                      "[{'cell_length': 1, 'error': null, 'energy_drift': 0}]}"},
    {"bare_steady", "{'command': 'steady', 'inclination': 0, 'equilibria': [], 'balance': []}"},
    {"bare_map", "{'command': 'map', 'viscous_limit': [], 'inviscid_limit': [], "
                 "'operating_point': {'superficial_upper': 0, 'superficial_lower': 0}}"},
    {"bare_sweep", "{'command': 'sweep', 'varied': ['<i>', 'n'], 'runs': ["
                   "{'<i>': '<img src=x>', 'n': 1, 'status': 'finished', 'steps': 3},"
                   "{'<i>': '<b>', 'n': 2, 'status': 'failed', 'reason': '<b>', 'steps': null}]}"},
    {"old_sweep", "{'command': 'sweep', 'varied': ['lower.density'], 'runs': ["
                  "{'lower.density': 900, 'steps': 3}, {'lower.density': 950, 'steps': 4}]}"},
    {"thinned_sweep", "{'command': 'sweep', 'varied': ['n'], 'runs': [{'n': 1, 'steps': 3}], "
                      "'thinned': {'runs': {'total': 900, 'failed': 7, 'warned': 5}}}"},
    {"thinned_steady",
     "{'command': 'steady', 'inclination': 0, 'equilibria': [], 'balance': [], 'segments': "
     "[{'from': 0, 'to': 1, 'equilibria': [{'holdup': 0.5, 'pressure_gradient': -1}]}], "
     "'thinned': {'segments': {'total': 800}, 'case_text': {'total': 10}}}"},
};

static const char *const commands[][7] = {
    {"run"},
    {"compare", "--methods", "rk4,ssprk3", "--steps", "0.02,0.01"},
    {"converge", "--in", "time"},
    {"steady"},
    {"stability"},
    {"map"},
    {"sweep", "--vary", "cells=16,20", "--vary", "tag=<b>,<i>"},
};

static json_t *findings;

static tfm_status draw(const char *name, const char *quoted, const char *solution,
                       tfm_error *error) {
  char text[512], path[64];
  snprintf(text, sizeof text, "%s", quoted);
  for (char *quote = text; (quote = strchr(quote, '\''));)
    *quote = '"';
  snprintf(path, sizeof path, "%s/report.html", name);
  json_t *summary = json_loads(text, 0, NULL);
  FILE *page = fopen(scratch_file(path, ""), "w");
  require(summary && page, "cannot draw %s", name);
  const tfm_status status = tfm_report_draw(page, summary, solution, error);
  assert_int_equal(fclose(page), 0);
  json_decref(summary);
  return status;
}

static const char failed_run[] =
    "{'command': 'run', 'status': 'failed', 'error': 'ran <b>dry', 'warnings': ['<i>ill-posed']}";

static size_t make_other_reports(const char **names) {
  const char *own = scratch_file("own.lua", own_case);
  const char *old = SOURCE_DIR "/tests/fixtures/v1/surge_results";
  expect_outcome(RUN(TWOFLUID, "run", own, "-o", "own"), 0, "");
  expect_outcome(RUN(TWOFLUID, "run", own, "-o", "crowded", "--set", "count=32", "--set", "tail=33",
                     "--set", "cells=250", "--set", "output.every=0.0005"),
                 0, "");
  expect_outcome(RUN(TWOFLUID, "sweep", own, "-o", "densities", "--vary", "lower.density=900,950"),
                 0, "");
  expect_outcome(RUN("cp", "-r", "--no-preserve=mode", old, "old"), 0, "");
  expect_outcome(RUN(TWOFLUID, "report", "old"), 0, "");
  expect_outcome(RUN(TWOFLUID, "run", CASE("manufactured"), "-o", "exact"), 0, "");
  expect_outcome(RUN(TWOFLUID, "converge", CASE("manufactured"), "-o", "exact_errors", "--in",
                     "space", "--cells", "8,16", "--norm", "max"),
                 0, "");
  const char *const made[] = {"own", "crowded", "densities", "old", "exact", "exact_errors"};
  memcpy((void *)names, (const void *)made, sizeof made);
  return TFM_COUNT(made);
}

static int open_reports(void **unused __attribute__((unused))) {
  const char *names[TFM_COUNT(mocks) + TFM_COUNT(sparse) + TFM_COUNT(commands) + 7] = {0};
  const char *solution = scratch_path("mock.nc"), *case_path = scratch_file("wave.lua", wave_case);
  size_t count = make_other_reports(names);
  tfm_error error;
  for (size_t i = 0; i < TFM_COUNT(commands); i++) {
    const char *const *words = commands[i];
    outcome made =
        RUN(TWOFLUID, words[0], case_path, "-o", words[0], words[1], words[2], words[3], words[4]);
    assert_exit(made, 0);
    outcome_free(&made);
    names[count++] = words[0];
  }
  for (size_t i = 0; i < TFM_COUNT(mocks); i++) {
    write_mock_solution(solution, mocks[i].plan);
    assert_succeeds(draw(mocks[i].name, failed_run, solution, &error), error);
    names[count++] = mocks[i].name;
  }
  for (size_t i = 0; i < TFM_COUNT(sparse); i++) {
    assert_succeeds(draw(sparse[i][0], sparse[i][1], NULL, &error), error);
    names[count++] = sparse[i][0];
  }
  findings = probe_reports(names, SOURCE_DIR "/tests/runtime/report_probe.js");
  assert_int_equal(json_object_size(findings), count);
  return 0;
}

static int release_findings(void **unused __attribute__((unused))) {
  json_decref(findings);
  return 0;
}

static json_t *found(const char *page, const char *key) {
  json_t *value = json_object_get(json_object_get(findings, page), key);
  require(value, "the probe of %s did not get as far as '%s'", page, key);
  return value;
}

static const char *text_found(const char *page, const char *key) {
  return json_string_value(found(page, key));
}

static double number_found(const char *page, const char *key) {
  return json_number_value(found(page, key));
}

static double least(const char *page, const char *key) {
  return json_number_value(json_array_get(found(page, key), 0));
}

static double greatest(const char *page, const char *key) {
  return json_number_value(json_array_get(found(page, key), 1));
}

static const char *text_at(const json_t *object, const char *key) {
  const char *text = json_string_value(json_object_get(object, key));
  require(text, "'%s' is not text", key);
  return text;
}

/* Each chart is its title, its legend and its axis, with bars between. */
static size_t charts_with(const char *page, const char *text) {
  size_t index, count = 0;
  json_t *chart;
  json_array_foreach(found(page, "charts"), index, chart) {
    count += strstr(json_string_value(chart), text) != NULL;
  }
  return count;
}

TEST(no_page_has_a_console_error_or_makes_a_request) {
  const char *name;
  json_t *page;
  json_object_foreach(findings, name, page) {
    require(!*text_at(page, "faults"), "%s: %s", name, text_at(page, "faults"));
    assert_near(number_at(page, "requests"), 0, 0);
  }
}

TEST(every_command_draws_charts_with_curves_in_them) {
  for (size_t i = 0; i < TFM_COUNT(commands); i++) {
    assert_true(json_array_size(found(commands[i][0], "axisTitles")) >= 2);
    assert_at_least(number_found(commands[i][0], "leastInk"), 100);
  }
}

TEST(every_axis_carries_a_unit) {
  for (size_t i = 0; i < TFM_COUNT(commands); i++) {
    size_t index;
    json_t *title;
    json_array_foreach(found(commands[i][0], "axisTitles"), index, title) {
      assert_contains(json_string_value(title), " (");
      assert_null(strstr(json_string_value(title), "undefined"));
    }
  }
}

TEST(the_slider_and_the_play_button_change_the_side_view_and_the_profile) {
  const json_t *timeline = found("run", "timeline");
  assert_near(number_at(timeline, "bySlider"), 2, 0);
  assert_near(number_at(timeline, "byPlay"), 2, 0);
  assert_near(number_at(timeline, "afterPause"), 0, 0);
}

TEST(playing_stops_by_itself_on_the_last_frame) {
  const json_t *at_end = json_object_get(found("run", "timeline"), "atEnd");
  assert_near(number_at(at_end, "changed"), 0, 0);
  assert_string_equal(text_at(at_end, "button"), "Play");
}

TEST(profiles_show_the_times_that_the_reader_lists) {
  const char *const expected[] = {"t = 0 s", "t = 0.2 s", "t = 0.4 s", "t = 0.6 s"};
  const json_t *legend = json_object_get(found("run", "timeline"), "legend");
  assert_int_equal(json_array_size(legend), TFM_COUNT(expected));
  for (size_t i = 0; i < TFM_COUNT(expected); i++)
    assert_string_equal(json_string_value(json_array_get(legend, i)), expected[i]);
}

TEST(a_chart_reads_out_values_and_zooms_in_and_back) {
  const json_t *zoom = found("run", "zoom");
  assert_contains(text_at(zoom, "readout"), "kinetic: ");
  assert_string_not_equal(text_at(zoom, "zoomed"), text_at(zoom, "whole"));
  assert_string_equal(text_at(zoom, "restored"), text_at(zoom, "whole"));
}

TEST(a_chart_saves_as_a_png_with_its_axes_and_legend) {
  const json_t *saved = found("run", "saved");
  assert_string_equal(text_at(saved, "name"), "potential-kinetic-and-total-energy.png");
  assert_string_equal(text_at(saved, "signature"), "PNG");
  const char *const parts[] = {"curves", "legend", "xTitle", "yTitle", "tick"};
  for (size_t i = 0; i < TFM_COUNT(parts); i++)
    assert_at_least(number_at(saved, parts[i]), 30);
}

TEST(markup_in_a_users_text_stays_text) {
  const char *name;
  json_t *page;
  json_object_foreach(findings, name, page) {
    assert_near(number_at(page, "intruders"), 0, 0);
  }
  for (size_t i = 0; i < TFM_COUNT(commands); i++) {
    assert_string_equal(text_found(commands[i][0], "title"), MARKUP);
    assert_string_equal(text_found(commands[i][0], "heading"), MARKUP);
    assert_string_equal(text_found(commands[i][0], "caseText"), wave_case);
  }
  assert_contains(text_found("sweep", "lettering"), "tag = <b>");
  assert_contains(text_found("bare_sweep", "lettering"), "\n<img src=x>\n");
}

TEST(failures_and_warnings_are_announced) {
  assert_string_equal(text_found("no_frames", "notices"),
                      "Failed: ran <b>dry\nWarning: <i>ill-posed");
  assert_contains(text_found("bare_sweep", "notices"), "1 of 2 runs did not finish");
  assert_contains(text_found("bare_compare", "notices"), "1 of 1 runs did not finish");
}

TEST(a_page_that_holds_part_of_a_list_says_so_and_counts_the_whole) {
  assert_contains(text_found("thinned_sweep", "notices"), "1 of the 900 entries");
  assert_contains(text_found("thinned_sweep", "notices"), "7 of 900 runs did not finish");
  assert_contains(text_found("thinned_sweep", "notices"), "5 of the runs gave warnings");
  assert_contains(text_found("thinned_steady", "notices"), "1 of the 800 entries");
  assert_contains(text_found("thinned_steady", "notices"), "the beginning of \"case_text\"");
}

TEST(a_big_run_stays_under_five_megabytes_and_keeps_its_peaks) {
  for (size_t i = 0; i < BIG_MOCKS; i++) {
    const char *name = mocks[i].name;
    assert_under_five_megabytes(name);
    assert_near(least(name, "holdup"), 0.25, 0);
    assert_near(greatest(name, "holdup"), 0.75, 0);
    assert_near(least(name, "u_lower"), 0.25, 0);
    assert_near(greatest(name, "u_lower"), 0.75, 0);
    assert_near(greatest(name, "energy_drift"), MOCK_BLIP, 0);
    assert_near(greatest(name, "time"), (double)mocks[i].plan.frames - 1, 0);
    assert_at_least(number_found(name, "peakPixels"), 1);
  }
  assert_near(greatest("much_of_all", "probe_level.15"), MOCK_BLIP, 0);
}

TEST(a_users_force_tracer_and_field_are_drawn_with_their_units_as_typed) {
  const char *const charts[] = {
      "Energy budget|work of the force push1|change of energy|Since the start (J)",
      "dye1 in the lower fluid|t = 0 s|t = 0.1 s|dye1 (<b>CO2)",
      "twice1|t = 0 s|t = 0.1 s|twice1 (<b>CO2)",
      "tracers.dye1|dye1 in the duct|dye1 that has passed the left end|",
      "|Amount ((<b>CO2) kg)",
      "dye1 in the lower fluid at the probes|s = 0.0625 m|s = 0.125 m|dye1 (<b>CO2)",
      "twice1 at the probes|s = 0.0625 m|s = 0.125 m|twice1 (<b>CO2)"};
  for (size_t i = 0; i < TFM_COUNT(charts); i++)
    require(charts_with("own", charts[i]) == 1, "no one chart is '%s'", charts[i]);
  assert_int_equal(charts_with("own", "push1"), 1);
  assert_near(greatest("own", "twice1"), 0.5, 1e-7);
  assert_near(least("own", "probe_dye1.1"), 1, 1e-12);
  /* 1 kg of it in each of 25 kg. */
  assert_near(least("own", "dye1_total"), 25, 1e-10);
}

#define TAIL "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"

TEST(the_most_results_that_a_case_can_have_are_all_drawn_in_five_megabytes) {
  assert_under_five_megabytes("crowded");
  assert_int_equal(charts_with("crowded", "dye"), 3 * 32);
  assert_int_equal(charts_with("crowded", "twice"), 2 * 32);
  assert_int_equal(charts_with("crowded", "|work of the force push32" TAIL "|"), 1);
  assert_near(least("crowded", "dye32" TAIL), 32, 1e-5);
  assert_near(greatest("crowded", "probe_dye32" TAIL ".15"), 32, 1e-10);
}

TEST(an_exact_solution_is_drawn_over_the_computed_one) {
  assert_int_equal(charts_with("exact", "exact"), 4);
  assert_int_equal(charts_with("exact_errors", "computed"), 4);
  assert_int_equal(charts_with("exact_errors", "against the exact solution"), 4);
  assert_int_equal(charts_with("exact_errors", "Largest error (Pa)"), 1);
}

TEST(format_1_results_keep_their_budget_and_gain_no_chart) {
  assert_int_equal(
      charts_with("old", "Energy budget|work at the ends|wall friction|interface friction|"), 1);
  assert_int_equal(json_array_size(found("old", "charts")), 22);
}

TEST(a_varied_key_has_its_unit_on_the_axis) {
  const char *const pages[] = {"densities", "old_sweep"};
  for (size_t i = 0; i < TFM_COUNT(pages); i++)
    assert_string_equal(json_string_value(json_array_get(found(pages[i], "axisTitles"), 1)),
                        "lower.density (kg/m³)");
}

TEST(a_wave_of_a_millionth_keeps_six_digits) {
  assert_near(least("ripple", "holdup"), 0.7 - 1e-6, 1e-12);
  assert_near(greatest("ripple", "holdup"), 0.7 + 1e-6, 1e-12);
}

TEST(a_dry_duct_shows_only_the_upper_fluid_and_a_full_one_only_the_lower) {
  assert_at_least(number_found("dry", "upperPixels"), 1e4);
  assert_near(number_found("dry", "lowerPixels"), 0, 0);
  assert_at_least(number_found("full_riser", "lowerPixels"), 1e4);
  assert_near(number_found("full_riser", "upperPixels"), 0, 0);
}

TEST(the_side_view_says_what_it_exaggerates) {
  assert_contains(text_found("dry", "sideNote"), "Elevation is exaggerated");
  assert_null(strstr(text_found("dry", "sideNote"), "thickness"));
  assert_contains(text_found("full_riser", "sideNote"), "Both axes have the same scale");
  assert_contains(text_found("full_riser", "sideNote"), "exaggerated in thickness");
}

TEST(a_damaged_solution_is_refused_by_name) {
  tfm_error error;
  const char *path = scratch_file("damaged.nc", "not NetCDF");
  assert_int_equal(draw("damaged", failed_run, path, &error), TFM_BAD_INPUT);
  assert_contains(error.message, path);
  write_mock_solution(path, (mock_solution){.cells = 10, .frames = 100});
  assert_int_equal(truncate(path, 20000), 0);
  assert_int_equal(draw("damaged", failed_run, path, &error), TFM_BAD_INPUT);
  assert_contains(error.message, "truncated");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(no_page_has_a_console_error_or_makes_a_request),
      cmocka_unit_test(every_command_draws_charts_with_curves_in_them),
      cmocka_unit_test(every_axis_carries_a_unit),
      cmocka_unit_test(the_slider_and_the_play_button_change_the_side_view_and_the_profile),
      cmocka_unit_test(playing_stops_by_itself_on_the_last_frame),
      cmocka_unit_test(profiles_show_the_times_that_the_reader_lists),
      cmocka_unit_test(a_chart_reads_out_values_and_zooms_in_and_back),
      cmocka_unit_test(a_chart_saves_as_a_png_with_its_axes_and_legend),
      cmocka_unit_test(markup_in_a_users_text_stays_text),
      cmocka_unit_test(failures_and_warnings_are_announced),
      cmocka_unit_test(a_page_that_holds_part_of_a_list_says_so_and_counts_the_whole),
      cmocka_unit_test(a_big_run_stays_under_five_megabytes_and_keeps_its_peaks),
      cmocka_unit_test(a_users_force_tracer_and_field_are_drawn_with_their_units_as_typed),
      cmocka_unit_test(the_most_results_that_a_case_can_have_are_all_drawn_in_five_megabytes),
      cmocka_unit_test(an_exact_solution_is_drawn_over_the_computed_one),
      cmocka_unit_test(format_1_results_keep_their_budget_and_gain_no_chart),
      cmocka_unit_test(a_varied_key_has_its_unit_on_the_axis),
      cmocka_unit_test(a_wave_of_a_millionth_keeps_six_digits),
      cmocka_unit_test(a_dry_duct_shows_only_the_upper_fluid_and_a_full_one_only_the_lower),
      cmocka_unit_test(the_side_view_says_what_it_exaggerates),
      cmocka_unit_test(a_damaged_solution_is_refused_by_name),
  };
  return cmocka_run_group_tests(tests, open_reports, release_findings);
}
