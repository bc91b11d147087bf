/* Gauge pressures, temperatures and standard rates on the page, in a real browser. */
#include "tests/support/browser.h"
#include "tests/support/commands.h"

#include <netcdf.h>
#include <stdio.h>

static const char *const PAGES[] = {"line",  "warm",  "relative", "level", "both",
                                    "mixed", "rates", "steady",   "tank",  NULL};

/* By their definitions. A gas's Sm3 is at 15 degC, and its scf at 60 degF. */
static const double PSI = 0.45359237 * 9.80665 / (0.0254 * 0.0254), ATMOSPHERE = 101325;
static const double BARREL = 42 * 231 * 0.0254 * 0.0254 * 0.0254;
static const double SCF = 0.3048 * 0.3048 * 0.3048 * 288.15 / (273.15 + 28 / 1.8);

static json_t *findings;

static void relabel_as_kelvin(int file, const char *name, const char *new_name) {
  int variable = 0;
  assert_int_equal(nc_inq_varid(file, name, &variable), NC_NOERR);
  assert_int_equal(nc_rename_var(file, variable, new_name), NC_NOERR);
  assert_int_equal(nc_put_att_text(file, variable, "units", 1, "K"), NC_NOERR);
}

/* Stored results stand in for those of a line with heat, which saves compiling one. */
static void make_warm_line(void) {
  EXPECT(0, "", "cp", "-r", "line", "warm");
  int file = 0;
  assert_int_equal(nc_open(scratch_path("warm/solution.nc"), NC_WRITE, &file), NC_NOERR);
  assert_int_equal(nc_redef(file), NC_NOERR);
  relabel_as_kelvin(file, "density_lower", "temperature");
  relabel_as_kelvin(file, "u_upper", "wax_margin");
  relabel_as_kelvin(file, "momentum", "least_temperature");
  assert_int_equal(nc_close(file), NC_NOERR);
  json_auto_t *summary = stored_summary("warm");
  json_object_update_new(summary, json_pack("{sf sf sf}", "outlet_temperature", 283.15,
                                            "cooldown_time", 27000.0, "cooldown_place", 1524.0));
  assert_int_equal(json_dump_file(summary, scratch_path("warm/summary.json"), 0), 0);
  EXPECT(0, "", TWOFLUID, "report", "warm");
}

static int open_reports(void **unused __attribute__((unused))) {
  const char *line = CASE("riser_line"), *constant = CASE("hilly_line");
  EXPECT(0, "", TWOFLUID, "run", line, "-o", "line", "--set", "time.stop=60", "--set",
         "upper.standard_density=0.8", "--set", "lower.standard_density=800", "--verify");
  make_warm_line();
  EXPECT(0, "", TWOFLUID, "run", constant, "-o", "relative", "--set", "time.stop=1", "--set",
         "ends.right.pressure=0");
  EXPECT(0, "", TWOFLUID, "run", constant, "-o", "level", "--set", "time.stop=1", "--set",
         "ends.right.pressure=5 barg", "--set", "lower.standard_density=1000");
  EXPECT(0, "", TWOFLUID, "report", "line", "level", "-o", "both");
  EXPECT(0, "", TWOFLUID, "report", "line", "relative", "-o", "mixed");
  EXPECT(0, "", TWOFLUID, "sweep", line, "-o", "rates", "--vary", "gas=3,4", "--set",
         "time.stop=1");
  EXPECT(0, "", TWOFLUID, "steady", line, "-o", "steady");
  expect_outcome(RUN_TANK("tank", "--set", "lower.standard_density=1000"), 0, "");
  findings = probe_reports_at(1200, PAGES, SOURCE_DIR "/tests/runtime/units_probe.js");
  return 0;
}

static int release_findings(void **unused __attribute__((unused))) {
  json_decref(findings);
  return 0;
}

static const json_t *look_at(const char *page, const char *setting) {
  return json_object_get(json_object_get(findings, page), setting);
}

static double first_of(const char *folder, const char *variable) {
  const series stored = stored_variable(folder, variable);
  const double value = stored.values[0];
  free(stored.values);
  return value;
}

/* The chart starts at `held`, which it must letter as (held - zero) / size, as it must its ticks.
 */
static void assert_chart(const json_t *look, const char *title, const char *label, double held,
                         double size, double zero) {
  const json_t *chart = json_object_get(look, title);
  require(chart, "there is no chart '%s'", title);
  assert_string_equal(text_at(chart, "label"), label);
  assert_near(number_at(chart, "first") * size + zero, held, 1e-9 * fabs(held));
  const double place = number_at(chart, "tickPlace");
  assert_near(number_at(chart, "tick") * size + zero, place, 1e-12 * fabs(place));
}

TEST(a_page_has_only_the_switches_that_apply) {
  const char *const expected[] = {"gauge standard", "gauge standard", "",
                                  "gauge standard", "gauge standard", "standard",
                                  "gauge",          "gauge",          ""};
  for (size_t i = 0; PAGES[i]; i++) {
    const json_t *page = json_object_get(findings, PAGES[i]);
    require(page && !*text_at(page, "faults"), "%s: %s", PAGES[i], text_at(page, "faults"));
    require(strcmp(text_at(page, "switches"), expected[i]) == 0, "%s has '%s'", PAGES[i],
            text_at(page, "switches"));
  }
}

TEST(gauge_pressures_count_from_the_atmosphere_and_differences_do_not) {
  const double inlet = first_of("line", "pressure_left"), drop = first_of("line", "pressure_drop");
  const json_t *metric = look_at("line", "metric, switched");
  assert_chart(look_at("line", "metric"), "Inlet pressure", "Pressure (bara)", inlet, 1e5, 0);
  assert_chart(metric, "Inlet pressure", "Pressure (barg)", inlet, 1e5, ATMOSPHERE);
  assert_chart(metric, "Pressure at the interface", "Pressure (barg)", first_of("line", "pressure"),
               1e5, ATMOSPHERE);
  assert_chart(look_at("line", "field, switched"), "Inlet pressure", "Pressure (psig)", inlet, PSI,
               ATMOSPHERE);
  assert_chart(look_at("line", "si, switched"), "Pressure at the ends", "Pressure (MPag)", inlet,
               1e6, ATMOSPHERE);
  assert_near(number_at(json_object_get(metric, "Pressure drop"), "first"), drop / 1e5, 1e-12);
  assert_string_equal(text_at(json_object_get(metric, "Pressure drop"), "label"),
                      "Pressure drop (bar)");

  json_auto_t *summary = stored_summary("line");
  const double gauge = (number_at(summary, "inlet_pressure") - ATMOSPHERE) / 1e5;
  char text[128];
  snprintf(text, sizeof text, "Inlet pressure|%.5g barg|Its peak|", gauge);
  assert_contains(text_at(metric, "facts"), text);
  snprintf(text, sizeof text, "|Pressure drop|%.4g bar|",
           number_at(summary, "pressure_drop") / 1e5);
  assert_contains(text_at(metric, "facts"), text);
  /* In the table of the halved cells, the change follows the two values. */
  snprintf(text, sizeof text, "|Inlet pressure|%.5g barg|", gauge);
  const char *row = strstr(text_at(metric, "facts"), text);
  require(row, "no '%s'", text);
  assert_true(strstr(row, "bar|") < strstr(row, "|Peak inlet pressure|"));

  const json_t *sweep = look_at("rates", "metric, switched");
  assert_chart(sweep, "Inlet pressure against gas", "Inlet pressure (barg)", inlet, 1e5,
               ATMOSPHERE);
  assert_chart(sweep, "Pressure drop against gas", "Pressure drop (bar)", drop, 1e5, 0);
  assert_contains(text_at(look_at("steady", "metric, switched"), "facts"), "densities at|19 barg|");
}

TEST(temperatures_move_their_zero_and_margins_only_scale) {
  const double least = first_of("warm", "least_temperature");
  const double margin = first_of("warm", "wax_margin");
  const json_t *si = look_at("warm", "si"), *metric = look_at("warm", "metric"),
               *field = look_at("warm", "field");
  assert_chart(si, "Least temperature", "Temperature (K)", least, 1, 0);
  assert_chart(metric, "Temperature", "Temperature (°C)", first_of("warm", "temperature"), 1,
               273.15);
  assert_chart(field, "Temperature", "Temperature (°F)", first_of("warm", "temperature"), 1 / 1.8,
               273.15 - 32 / 1.8);
  const char *title = "velocity of the upper fluid";
  assert_chart(metric, title, "wax_margin (K)", margin, 1, 0);
  assert_chart(field, title, "wax_margin (°F)", margin, 1 / 1.8, 0);
  assert_contains(text_at(si, "facts"), "|Cooldown time|27000 s (7.5 h)|Cools first at|1524 m|");
  assert_contains(text_at(metric, "facts"),
                  "|Outlet temperature|10 °C|Cooldown time|7.5 h|Cools first at|1.524 km|");
  assert_contains(text_at(field, "facts"), "|50 °F|Cooldown time|7.5 h|Cools first at|5000 ft|");
  assert_null(strstr(text_at(look_at("line", "metric"), "facts"), "Cooldown"));
}

/* The line takes in 3 kg/s of gas and 12 kg/s of oil. */
TEST(standard_rates_are_mass_flows_over_standard_densities) {
  const char *gas = "Standard rate of the upper fluid", *oil = "Standard rate of the lower fluid";
  const double gas_a_day = 3 * 86400 / 0.8, oil_a_day = 12 * 86400 / 800.0;
  const json_t *metric = look_at("warm", "metric, switched"),
               *field = look_at("warm", "field, switched");
  assert_chart(metric, gas, "Standard gas rate (Sm³/d)", gas_a_day, 1, 0);
  assert_chart(metric, oil, "Standard liquid rate (Sm³/d)", oil_a_day, 1, 0);
  assert_chart(field, gas, "Standard gas rate (MMscf/d)", gas_a_day, 1e6 * SCF, 0);
  assert_chart(field, oil, "Standard liquid rate (stb/d)", oil_a_day, BARREL, 0);
  assert_null(json_object_get(look_at("warm", "metric"), gas));
  assert_non_null(json_object_get(metric, "Flow of the upper fluid"));
  const json_t *liquid_only = look_at("level", "field, switched");
  assert_true(json_object_get(liquid_only, oil) && !json_object_get(liquid_only, gas));
  assert_non_null(json_object_get(look_at("both", "field, switched"),
                                  "Standard rate of the lower fluid, outlet"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_page_has_only_the_switches_that_apply),
      cmocka_unit_test(gauge_pressures_count_from_the_atmosphere_and_differences_do_not),
      cmocka_unit_test(temperatures_move_their_zero_and_margins_only_scale),
      cmocka_unit_test(standard_rates_are_mass_flows_over_standard_densities),
  };
  return cmocka_run_group_tests(tests, open_reports, release_findings);
}
