/* Tables of flows over time, as historians, simulators and spreadsheets save them. */
#include "tests/support/loading.h"

#include <stdio.h>

#define BOTH "csv 'rates.csv'"
#define LOWER "{ upper = 1, lower = csv 'rates.csv' }"
#define FLOWS ",Gas,Liquid\n"

/* The duct's area is 1 m2, the gas has 1 kg/m3 and the liquid 1000. */
static const char *edit_for(const char *content, const char *measure, const char *source) {
  static char edit[512];
  scratch_file("rates.csv", content);
  snprintf(edit, sizeof edit,
           "ends = { left = inflow { %s = %s }, right = outflow {} },\n"
           "geometry = channel { height = 1 },\nupper = { density = 1, viscosity = 1e-5 },\n"
           "friction = churchill {},\ntime = { stop = 100 },",
           measure, source);
  return edit;
}

static const tfm_case *load_rates(const char *content, const char *source) {
  return load_edited(edit_for(content, "mass_flow", source), NULL);
}

static double last_of(const double *values, size_t count) {
  return values[count - 1];
}

static void assert_flows(const char *content, const char *source, double gas, double liquid) {
  const tfm_inflow inflow = load_rates(content, source)->inflow;
  assert_near(last_of(inflow.upper.values, inflow.upper.count), gas, 1e-12);
  assert_near(1000 * last_of(inflow.lower.values, inflow.lower.count), liquid, 1e-12);
}

static void assert_lasts(const char *content, const char *source, double seconds) {
  const tfm_signal lower = load_rates(content, source)->inflow.lower;
  require(lower.times[0] == 0 && fabs(last_of(lower.times, lower.count) - seconds) < 1e-9,
          "%s\nlasts from %g to %.15g s", content, lower.times[0],
          last_of(lower.times, lower.count));
}

static const char *two_rows(const char *heading, const char *first, const char *second) {
  static char content[256];
  snprintf(content, sizeof content, "%s" FLOWS "%s,1,2\n%s,1,2\n", heading, first, second);
  return content;
}

static void assert_span(const char *heading, const char *first, const char *second,
                        double seconds) {
  assert_lasts(two_rows(heading, first, second), BOTH, seconds);
}

static void assert_refused(const char *content, const char *source, const char *cause) {
  const char *message = refusal_of(edit_for(content, "mass_flow", source), NULL);
  assert_contains(message, cause);
}

TEST(a_flows_heading_may_have_more_words) {
  assert_flows("Time (s),Gas mass flow rate (kg/s),Liquid mass flow rate (t/h)\n0,2,36\n", BOTH, 2,
               10);
  assert_flows("t,Mass flow of gas,Total liquid flowrate\n0,2,3\n", BOTH, 2, 3);
  assert_flows("time_s,mdot_gas_kg_h,LiquidRate_kg_per_s\n0,7200,3\n", BOTH, 2, 3);
  assert_flows("Time,Gas,Gas density,Condensate,Water cut\n0,2,9,3,0.1\n", BOTH, 2, 3);
  assert_flows("Time,Gas (m3/s),Gas (kg/s),Water\n0,9,2,3\n", "{ upper = " BOTH ", lower = 3 }", 2,
               3);
  assert_flows("Time,Gas volume flow,Gas mass flow,Water\n0,9,2,3\n", BOTH, 2, 3);
  assert_flows("Time,Gas,Water\n0 min,7200 kg/h,36 t/h\n", BOTH, 2, 10);
  assert_flows("Time,feed_t_h\n0,36\n", LOWER, 1, 10);
}

TEST(no_fluid_is_dropped) {
  const char *const three = "Time,Gas,Oil,Water\n0,2,3,3\n";
  assert_refused(three, BOTH, "rates.csv:1: 'Oil' and 'Water' could each be the lower fluid's");
  assert_refused(three, LOWER, "add them with lower = {\"Oil\", \"Water\"}");
  assert_refused("Time,Gas,Oil (bbl/d),Water (kg/s)\n0,2,3,1\n", BOTH, "'Oil (bbl/d)' and 'Water");
  assert_refused("Time,Gas,Water,Oil export (kg/s)\n0,2,3,1\n", BOTH, "'Water' and 'Oil export");
  assert_refused("Time,Gas,Oil,water_bpd\n0,2,3,1\n", BOTH, "'Oil' and 'water_bpd'");
  assert_refused("Time,Gas,Water,MEG\n0,2,3,1\n", BOTH, "'Water' and 'MEG'");
  assert_refused("Time,Gas,Steam,Water\n0,2,2,1\n", BOTH, "'Gas' and 'Steam'");
  assert_refused("Time,Gas,Liquid,Water\n0,2,3,1\n", BOTH, "'Liquid' and 'Water'");
  assert_flows("Time,Gas,Oil,Water,Liquid\n0,2,3,1,4\n", BOTH, 2, 4);
  assert_flows("Time,Gas,Liquid,Water velocity\n0,2,3,1\n", BOTH, 2, 3);
  assert_flows("Time,Gas,Oil,Water\n0,2,0,1\n", BOTH, 2, 1);
}

TEST(oil_may_be_the_upper_of_two_liquids) {
  const char *const source = "{ upper = csv { 'rates.csv', column = 'Oil' }, lower = " BOTH " }";
  const tfm_inflow inflow =
      load_edited(edit_for("Time,Oil,Water\n0,1600,3000\n", "mass_flow", source),
                  OVERRIDES("upper.density=800"))
          ->inflow;
  assert_near(inflow.upper.values[0], 2, 1e-15);
  assert_near(inflow.lower.values[0], 3, 1e-15);
}

TEST(a_case_names_and_adds_columns) {
  const char *const three = "Zeit (min),Gas (kg/s),Oil (t/h),Water (kg/s)\n0,2,36,1\n1,2,36,1\n";
  const char *const sum =
      "csv { 'rates.csv', columns = { time = 'Zeit', lower = { 'Oil', 'Water' } } }";
  assert_flows(three, sum, 2, 11);
  assert_lasts(three, sum, 60);
  assert_flows(three, "csv { 'rates.csv', columns = { time = 'Zeit', lower = 'Water' } }", 2, 1);
  assert_refused(three,
                 "csv { 'rates.csv', columns = { time = 'Zeit', lower = { 'Oil', 'oil' } } }",
                 "taken twice");
}

TEST(a_heading_that_contradicts_the_key_is_refused) {
  assert_refused("Time,Gas volume flow,Water\n0,2,3\n", BOTH,
                 "'Gas volume flow' says a volume flow, but a mass flow is asked for");
  assert_refused("Time,Gas,Liquid superficial velocity\n0,2,3\n", BOTH, "says a velocity");
  assert_refused("Time,Gas (m3/s),Water\n0,2,3\n", BOTH, "a volume flow");
  assert_refused("Time,Pressure\n0,2\n", LOWER, "says a pressure");
  assert_refused("Time,rate_bpd\n0,2\n", LOWER, "says a volume flow");
  assert_refused("Time,Gas export\n0,2\n", LOWER, "no column is headed 'lower'");
  assert_contains(
      refusal_of(edit_for("Time,Gas mass flow,Water\n0,2,3\n", "volume_flow", BOTH), NULL),
      "says a mass flow");
  const char *const in_layer = "Time,Gas velocity,Water\n0,2,3\n";
  assert_contains(refusal_of(edit_for(in_layer, "superficial_velocity", BOTH), NULL),
                  "within the layer");
  assert_contains(
      refusal_of(edit_for("Time,Std gas flow (m3/h),Water\n0,2,3\n", "volume_flow", BOTH), NULL),
      "standard conditions");
}

TEST(dates_count_from_the_first_row) {
  assert_span("Time", "2024-02-28T23:00:00", "2024-03-01T00:00:00.5", 25 * 3600 + 0.5);
  assert_span("Timestamp", "2023-12-31 23:59", "2024-01-01 00:01", 120);
  assert_span("Date", "2023/02/28", "2023/03/01", 86400);
  assert_span("Time (UTC)", "2024-03-31T01:30:00+01:00", "2024-03-31T03:30:00+0200", 3600);
  assert_span("DateTime", "20240301T100000Z", "20240301T100130Z", 90);
  assert_span("Date/Time", "01-Mar-24 10:00:00", "02-MAR-24 10:00:00", 86400);
  assert_span("Date", "\"March 1, 2024\"", "\"March 2, 2024\"", 86400);
  assert_span("Time", "12.03.2024 10:00", "13.03.2024 10:00", 86400);
  assert_span("Time", "3/12/24 11:30 PM", "3/13/24 12:30 AM", 3600);
  assert_span("Date (dd/mm/yyyy)", "01/02/2024", "02/02/2024", 86400);
  assert_span("Date (mm/dd/yyyy)", "01/02/2024", "02/02/2024", 31 * 86400);
  assert_lasts("2024-03-01 10:00,1,2\n2024-03-01 10:01,1,2\n", BOTH, 60);
}

TEST(clock_times_count_from_the_first_row) {
  assert_span("Time", "08:00", "09:30", 5400);
  assert_span("Time (hh:mm:ss)", "0:00:00", "36:00:01", 129601);
  assert_span("Time (mm:ss)", "01:00", "02:30.5", 90.5);
  assert_span("Date,Time", "2024-03-01,23:50", "2024-03-02,00:10", 1200);
  assert_lasts("Date Time Gas Water\n2024-03-01 23:50 1 2\n2024-03-02 00:10 1 2\n", BOTH, 1200);
  assert_lasts("Time,Gas,Water\nhh:mm,kg/s,kg/s\n8:00,1,2\n8:01,1,2\n", BOTH, 60);
  assert_lasts("Date,Time,Gas,Water\n,,kg/s,kg/s\n2024-03-01,8:00,1,2\n2024-03-02,8:00,1,2\n", BOTH,
               86400);
  assert_span("Date,Time (min)", "1/2/2024,0", "1/2/2024,5", 300);
  assert_lasts("Hours,FT-101\n0,1\n2,1\n", LOWER, 7200);
  assert_lasts("FT-101,time_h\n1,0\n1,2\n", LOWER, 7200);
}

TEST(a_time_with_two_meanings_is_refused) {
  assert_refused(two_rows("Time", "01/02/2024", "02/02/2024"), BOTH,
                 "rates.csv:2: '01/02/2024' in column 'Time' could have its day and month swapped");
  assert_refused(two_rows("Time", "14/03/24", "15/03/24"), BOTH, "day, month and year swapped");
  assert_refused(two_rows("Time", "13/01/2024", "01/14/2024"), BOTH, "in another order");
  assert_refused(two_rows("Time", "2023-02-28", "2023-02-29"), BOTH, "not in the calendar");
  assert_refused(two_rows("Time", "2024-01-01 10:00Z", "2024-01-01 11:00"), BOTH, "time zone");
  assert_refused(two_rows("Time", "23:50", "00:10"), BOTH, "pass midnight");
  assert_refused(two_rows("Time (min)", "01:30", "02:00"), BOTH, "minutes and seconds");
  assert_refused(two_rows("Time", "08:00", "3600"), BOTH, "is not a clock time");
  assert_refused(two_rows("Timestamp", "45352.5", "45353"), BOTH, "count of days");
}

static const char *warnings_of(const tfm_case *setup) {
  return setup->warnings ? setup->warnings : "";
}

TEST(a_series_that_the_run_never_reaches_is_remarked) {
  const char *warnings =
      warnings_of(load_rates(two_rows("Time", "1700000000", "1700000030"), BOTH));
  assert_contains(warnings, "the run ends at time.stop = 100 s, before the table");
  assert_null(strchr(warnings, '\n'));
  assert_contains(warnings_of(load_rates(two_rows("Time", "-60", "-30"), BOTH)),
                  "before the run begins");
  assert_contains(warnings_of(load_rates(two_rows("Time", "45352.5", "45353"), BOTH)),
                  "count of days");
  assert_string_equal(warnings_of(load_rates(two_rows("Time", "99", "200"), BOTH)), "");

  const char *const late = "{ upper = 1, lower = schedule { { 200, 1 }, { 300, 2 } } }";
  assert_contains(warnings_of(load_rates("", late)), "before the schedule begins at 200 s");
  const char *const shortened = write_case("", edit_for("", "mass_flow", late));
  assert_string_equal(warnings_of(tfm_loaded_case(load_file(shortened, OVERRIDES("time.stop=1")))),
                      "");
}

TEST(the_case_may_give_the_units_that_a_file_lacks) {
  const char *const bare = "Time,Gas rate,Oil\n0,7200,36\n2,7200,36\n";
  assert_flows(bare, "csv { 'rates.csv', unit = 'kg/h' }", 2, 0.01);
  assert_flows(bare, "csv { 'rates.csv', unit = 't/h', units = { ['gas rate'] = 'kg/h' } }", 2, 10);
  assert_flows(bare, "csv { 'rates.csv', units = { upper = 'kg/h', Oil = 't/h' } }", 2, 10);
  assert_lasts(bare, "csv { 'rates.csv', unit = 'kg/h', units = { time = 'min' } }", 120);
  assert_refused(bare, "csv { 'rates.csv', unit = 'bar' }", "whose unit the case gives");
  assert_refused(bare, "csv { 'rates.csv', unit = 'kg/h', units = { Water = 't/h' } }",
                 "'Water' would be ignored");
  assert_refused("Time,Gas (kg/s),Oil\n0,1,1\n", "csv { 'rates.csv', unit = 'kg/h' }",
                 "keep one unit");
}

TEST(a_flow_without_a_unit_is_refused_if_it_is_absurdly_fast) {
  assert_refused(
      "Time,Gas,Oil\n0,1,1\n9,7200,1\n", BOTH,
      "rates.csv:3: 7200 has no unit, so it is in kg/s, which makes the upper fluid flow "
      "at 7200 m/s");
  assert_flows("Time,Gas (kg/s),Oil\n0,7200,1\n", BOTH, 7200, 1);
  assert_refused("", "{ upper = 1, lower = 2e5 }", "mass_flow.lower: 200000 has no unit");
  assert_refused("", "{ upper = 1, lower = schedule { { 0, '1 t/s' }, { 1, 2e5 } } }",
                 "lower[2]: 200000 has no unit");
  assert_flows("", "{ upper = 1, lower = '200 t/s' }", 1, 2e5);
  assert_flows("", "{ upper = 1, lower = schedule { { 0, 1 }, { 1, '200 t/s' } } }", 1, 2e5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_flows_heading_may_have_more_words),
      cmocka_unit_test(no_fluid_is_dropped),
      cmocka_unit_test(oil_may_be_the_upper_of_two_liquids),
      cmocka_unit_test(a_case_names_and_adds_columns),
      cmocka_unit_test(a_heading_that_contradicts_the_key_is_refused),
      cmocka_unit_test(dates_count_from_the_first_row),
      cmocka_unit_test(clock_times_count_from_the_first_row),
      cmocka_unit_test(a_time_with_two_meanings_is_refused),
      cmocka_unit_test(a_series_that_the_run_never_reaches_is_remarked),
      cmocka_unit_test(the_case_may_give_the_units_that_a_file_lacks),
      cmocka_unit_test(a_flow_without_a_unit_is_refused_if_it_is_absurdly_fast),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
