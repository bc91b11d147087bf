/* The pages of a pipeline in a real browser, at the widths of a desktop and a phone. */
#include "runtime/core/error.h"
#include "runtime/core/text.h"
#include "tests/support/browser.h"
#include "tests/support/commands.h"
#include "tests/support/outputs.h"

#include <stdio.h>

static const char *const PAGES[] = {"line", "fitted", "tank", "both",       "rates", "steady",
                                    "map",  "old",    "well", "controlled", "fluid", NULL};
static const char *const SYSTEMS[] = {"si", "metric", "field"};
static const int WIDTHS[] = {1200, 360};

/* By their definitions: a pound-force on a square inch, and 42 gallons of 231 cubic inches. */
static const double PSI = 0.45359237 * 9.80665 / (0.0254 * 0.0254);
static const double BARREL = 42 * 231 * 0.0254 * 0.0254 * 0.0254;

static json_t *findings[TFM_COUNT(WIDTHS)];

static int open_reports(void **unused __attribute__((unused))) {
  const char *line = CASE("riser_line"), *old = SOURCE_DIR "/tests/fixtures/v1/surge_results";
  EXPECT(0, "", TWOFLUID, "run", line, "-o", "line");
  EXPECT(0, "", TWOFLUID, "run", line, "-o", "fitted", "--set", "output.units=field", "--set",
         "ramp=2", "--set", "time.stop=20 min", "--set", "output.probes=0,4100", "--set",
         "valves.choke.at=4100", "--set", "valves.choke.loss=5", "--set", "sources.well.at=2000",
         "--set", "sources.well.mass_flow.lower=1", "--set", "tracers.glycol.fluid=lower", "--set",
         "tracers.glycol.inflow=0.1", "--verify");
  expect_outcome(RUN_TANK("tank"), 0, "");
  EXPECT(0, "", "cp", "-r", "--no-preserve=mode", old, "old");
  EXPECT(0, "", TWOFLUID, "report", "old");
  EXPECT(0, "", TWOFLUID, "report", "line", "fitted/", "old", "-o", "both", "--units", "si");
  EXPECT(0, "", TWOFLUID, "sweep", line, "-o", "rates", "--vary", "gas=1,2,3", "--set",
         "time.stop=1");
  EXPECT(0, "", TWOFLUID, "steady", line, "-o", "steady");
  EXPECT(0, "", TWOFLUID, "map", line, "-o", "map");
  EXPECT(0, "", TWOFLUID, "steady", CASE("gas_lift"), "-o", "well");
  EXPECT(0, "", TWOFLUID, "run", CASE("controlled_riser"), "-o", "controlled", "--set", "start=5",
         "--set", "time.stop=20");
  EXPECT(0, "", TWOFLUID, "fluid", CASE("well"), "-o", "fluid");
  for (size_t i = 0; i < TFM_COUNT(WIDTHS); i++)
    findings[i] =
        probe_reports_at(WIDTHS[i], PAGES, SOURCE_DIR "/tests/runtime/lettering_probe.js");
  return 0;
}

static int release_findings(void **unused __attribute__((unused))) {
  for (size_t i = 0; i < TFM_COUNT(WIDTHS); i++)
    json_decref(findings[i]);
  return 0;
}

static const char *seen(const char *page, const char *system, const char *key) {
  return text_at(json_object_get(json_object_get(findings[0], page), system), key);
}

static void assert_starts(const char *text, const char *start) {
  require(tfm_starts_with(text, start), "'%.200s' does not start with '%s'", text, start);
}

/* The line's page must show `value` between `label` and `unit`, rounded to so many digits. */
static void assert_leads_with(const char *system, const char *label, double value, int digits,
                              const char *unit) {
  char expected[128];
  snprintf(expected, sizeof expected, "%s%.*g%s", label, digits, value, unit);
  assert_contains(seen("line", system, "lead"), expected);
}

static double figure_of_line(const char *key) {
  json_t *summary = stored_summary("line");
  const double value = number_at(summary, key);
  json_decref(summary);
  return value;
}

/* Ticks that were chosen in pascals and then converted would not be whole numbers. */
static void assert_inlet_pressure_has_whole_ticks_in_psi(void) {
  const series pressure = history_column("line", "pressure_left");
  double least = INFINITY, greatest = -INFINITY;
  for (size_t i = 0; i < pressure.count; i++) {
    least = fmin(least, pressure.values[i] / PSI);
    greatest = fmax(greatest, pressure.values[i] / PSI);
  }
  free(pressure.values);
  const char *ticks = seen("line", "field", "firstTicks");
  size_t count = 0;
  for (const char *bar = ticks; (bar = strchr(bar, '|')); bar++) {
    const double tick = strtod(bar + 1, NULL);
    if (tick < least || tick > greatest) continue;
    assert_near(tick, round(tick), 0);
    count++;
  }
  require(count >= 2, "under two ticks lie from %g to %g psi: %s", least, greatest, ticks);
}

TEST(no_lettering_touches_an_axis_or_other_lettering) {
  for (size_t width = 0; width < TFM_COUNT(WIDTHS); width++)
    for (const char *const *name = PAGES; *name; name++) {
      const json_t *page = json_object_get(findings[width], *name);
      require(page && !*text_at(page, "faults"), "%s: %s", *name, text_at(page, "faults"));
      for (size_t i = 0; i < TFM_COUNT(SYSTEMS); i++) {
        const json_t *look = json_object_get(page, SYSTEMS[i]);
        assert_true(*text_at(look, "charts"));
        require(!*text_at(look, "clashes"), "%s in %s units at %d px:\n%s", *name, SYSTEMS[i],
                WIDTHS[width], text_at(look, "clashes"));
      }
    }
}

TEST(an_open_line_leads_with_its_figures_and_a_tank_with_conservation) {
  assert_starts(seen("line", "metric", "lead"), "Inlet pressure|");
  assert_leads_with("metric", "Inlet pressure|", figure_of_line("inlet_pressure") / 1e5, 5,
                    " bara|");
  assert_leads_with("metric", "|Pressure drop|", figure_of_line("pressure_drop") / 1e5, 4,
                    " bar|Liquid content|");
  assert_leads_with("metric", "|Liquid content|", figure_of_line("liquid_inventory"), 4, " m³|");
  assert_leads_with("metric", "|Surge volume|", figure_of_line("surge_volume"), 4, " m³|");
  json_t *summary = stored_summary("line");
  const double stratified = number_at(json_object_get(summary, "regimes"), "stratified");
  json_decref(summary);
  assert_leads_with("metric", "stratified ", 100 * stratified, 2, "%");
  const char *charts = seen("line", "metric", "charts");
  assert_starts(charts, "Inlet pressure|Pressure (bara)|Time (h)\nPressure drop");
  assert_contains(strstr(charts, "Regime over distance and time"), "Energy drift");
  assert_string_equal(seen("line", "metric", "notices"), "");
  assert_contains(seen("fitted", "metric", "notices"), "Not settled: ");
  assert_starts(seen("old", "si", "lead"), "Pressure drop|");
  assert_starts(seen("tank", "si", "lead"), "Energy drift|");
}

TEST(wells_controllers_and_fluids_have_their_charts) {
  assert_starts(seen("well", "metric", "lead"), "The well|flows|Its rate|");
  assert_starts(seen("well", "metric", "charts"), "Inflow and lift|");
  const char *charts = seen("controlled", "metric", "charts");
  assert_contains(charts, "valves.choke.opening: measurement|measured|set point|Pressure (bara)");
  assert_contains(charts, "valves.choke.opening: output|");
  assert_contains(seen("fluid", "metric", "charts"), "Pressure (bara)");
}

TEST(the_page_opens_in_the_cases_units_and_switches) {
  assert_string_equal(text_at(json_object_get(findings[0], "line"), "opening"), "metric");
  assert_string_equal(text_at(json_object_get(findings[0], "fitted"), "opening"), "field");
  assert_string_equal(text_at(json_object_get(findings[0], "tank"), "opening"), "si");
  assert_string_equal(text_at(json_object_get(findings[0], "both"), "opening"), "si");
  const double inlet_pressure = figure_of_line("inlet_pressure");
  assert_starts(seen("line", "si", "lead"), "Inlet pressure|");
  assert_leads_with("si", "Inlet pressure|", inlet_pressure / 1e6, 5, " MPa abs|");
  assert_starts(seen("line", "field", "lead"), "Inlet pressure|");
  assert_leads_with("field", "Inlet pressure|", inlet_pressure / PSI, 5, " psia|");
  assert_leads_with("field", "|Liquid content|", figure_of_line("liquid_inventory") / BARREL, 4,
                    " bbl|");
  assert_inlet_pressure_has_whole_ticks_in_psi();
  assert_contains(seen("line", "metric", "charts"), "Distance along the duct (km)");
  assert_contains(seen("line", "metric", "charts"), "Elevation (m)");
}

TEST(fittings_and_tracers_appear_by_themselves) {
  const char *const parts[] = {"valve choke at s = 4.1 km",
                               "source well at s = 2 km",
                               "\nvalves.choke",
                               "\nsources.well",
                               "\ntracers.glycol",
                               "glycol in the lower fluid at the probes"};
  for (size_t i = 0; i < TFM_COUNT(parts); i++)
    assert_contains(seen("fitted", "metric", "charts"), parts[i]);
}

TEST(several_runs_share_their_charts) {
  const char *charts = seen("both", "metric", "charts");
  assert_starts(charts, "Inlet pressure|line|fitted|Pressure (bar)");
  assert_contains(seen("both", "metric", "notices"),
                  "absolute in line, fitted, and relative in old");
  assert_contains(charts, "\nLiquid content|line|fitted|old|");
  assert_contains(charts, "\nHold-up|line, t = ");
  assert_contains(seen("both", "metric", "table"), "ramp=2");
  assert_under_five_megabytes("both");
  EXPECT(2, "only runs can be laid over each other", TWOFLUID, "report", "line", "rates");
  EXPECT(2, "holds the results of a run", TWOFLUID, "report", "line", "old", "-o", "line");
  EXPECT(2, "Name their folders", TWOFLUID, "report", "both");
  EXPECT(2, "there is no nowhere/summary.json", TWOFLUID, "report", "line", "nowhere");
}

TEST(a_sweep_of_a_line_opens_on_its_turn_down_curves) {
  assert_starts(seen("rates", "metric", "charts"), "Liquid content against gas");
  assert_contains(seen("rates", "metric", "charts"),
                  "Pressure drop against gas|Pressure drop (bar)");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(no_lettering_touches_an_axis_or_other_lettering),
      cmocka_unit_test(an_open_line_leads_with_its_figures_and_a_tank_with_conservation),
      cmocka_unit_test(wells_controllers_and_fluids_have_their_charts),
      cmocka_unit_test(the_page_opens_in_the_cases_units_and_switches),
      cmocka_unit_test(fittings_and_tracers_appear_by_themselves),
      cmocka_unit_test(several_runs_share_their_charts),
      cmocka_unit_test(a_sweep_of_a_line_opens_on_its_turn_down_curves),
  };
  return cmocka_run_group_tests(tests, open_reports, release_findings);
}
