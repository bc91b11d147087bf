/* PVT tables: what is read from sound ones, and what is said of broken ones. */
#include "runtime/studies/findings.h"
#include "tests/support/commands.h"
#include "tests/support/loading.h"
#include "tests/support/pvt_tables.h"

static const pvt_style SMALL = {.pressures = 6, .temperatures = 4, .label = "oil", .gas = 0.12};

static const char CASE_TEXT[] =
    "return { geometry = pipe { diameter = 0.2 }, length = 10, cells = 4, ends = 'closed',\n"
    "  fluid = pvt_table { file = 'oil.tab' }, temperature = 300, time = { stop = 1 },\n"
    "  initial = { holdup = 0.5, pressure = '20 bar' } }\n";

#define PATH scratch_file("case.lua", CASE_TEXT)

static json_t *properties_at(tfm_loaded *loaded, double pressure, double celsius) {
  const char *text = NULL;
  tfm_error error;
  assert_succeeds(tfm_loaded_properties(loaded, pressure, celsius + 273.15, &text, &error), error);
  return json_loads(text, 0, NULL);
}

#define assert_read(key, expected)                                                                 \
  assert_near(tfm_number_in(read, key), expected, 1e-6 * fabs(expected) + 1e-9)

static void assert_node(tfm_loaded *loaded, pvt_style style, int pressure, int temperature) {
  const double celsius = pvt_celsius(style, temperature);
  const pvt_point point = pvt_point_at(style, pvt_pressure(style, pressure), celsius);
  json_auto_t *read = properties_at(loaded, pvt_pressure(style, pressure), celsius);
  assert_read("gas_fraction", point.gas_fraction);
  assert_read(style.water ? "density_oil" : "density_lower", point.oil.density);
  if (style.water) assert_read("density_water", point.water.density);
  if (!style.water) {
    assert_read("viscosity_lower", point.oil.viscosity);
    assert_read("enthalpy", point.oil.enthalpy +
                                point.gas_fraction * (point.gas.enthalpy - point.oil.enthalpy));
  }
  if (point.gas_fraction == 0) return;
  assert_read("density_upper", point.gas.density);
  assert_read("surface_tension", 0.02);
}

static pvt_style random_style(uint64_t *seed) {
  pvt_style style = {.label = "oil"};
  style.fixed = random_unit(seed) < 0.5;
  style.water = random_unit(seed) < 0.5;
  style.pressure_runs_fastest = random_unit(seed) < 0.5;
  style.pressures = 6 + (int)(12 * random_unit(seed));
  style.temperatures = 2 + (int)(6 * random_unit(seed));
  style.gas = 0.05 + 0.3 * random_unit(seed);
  return style;
}

TEST(every_node_of_a_random_table_is_read_as_it_was_written) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 24; trial++) {
    const pvt_style style = random_style(&seed);
    write_pvt_file("oil.tab", style);
    tfm_loaded *loaded = load_file(PATH, NULL);
    for (int node = 0; node < style.pressures * style.temperatures; node++)
      assert_node(loaded, style, node % style.pressures, node / style.pressures);
  }
}

TEST(the_bubble_point_keeps_its_place_between_the_nodes) {
  pvt_style style = SMALL;
  style.pressures = 12;
  write_pvt_file("oil.tab", style);
  outcome result = RUN(TWOFLUID, "fluid", PATH, "--at", "90 bar, 20 degC", "--json");
  assert_exit(result, 0);
  assert_near(number_at(result.json, "gas_fraction"), 0.12 * 8 / 98, 5e-4);
  const json_t *curve =
      json_object_get(json_object_get(result.json, "phase_curves"), "bubble_points");
  for (int i = 0; i < style.temperatures; i++)
    assert_near(json_number_value(json_array_get(json_object_get(curve, "pressures"), (size_t)i)) /
                    pvt_bubble_pressure(pvt_celsius(style, i)),
                1, 0.005);
  outcome_free(&result);
}

TEST(a_table_that_is_cut_anywhere_is_refused_with_a_line) {
  uint64_t seed = 2;
  for (int trial = 0; trial < 200; trial++) {
    char *text = pvt_text(random_style(&seed));
    text[1 + (size_t)(random_unit(&seed) * (double)(strlen(text) - 3))] = '\0';
    scratch_file("oil.tab", text);
    assert_contains(refusal_of_file(PATH, NULL), "fluid.file: oil.tab:");
    free(text);
  }
}

TEST(a_label_chooses_among_several_fluids) {
  for (int fixed = 0; fixed < 2; fixed++) {
    pvt_style lean = SMALL, rich = SMALL;
    lean.fixed = rich.fixed = fixed;
    lean.label = "lean", rich.label = "rich */ #error", rich.gas = 0.3;
    FILE *file = fopen(scratch_path("oil.tab"), "w");
    require(file, "cannot write the table");
    write_pvt_table(file, lean), write_pvt_table(file, rich);
    assert_int_equal(fclose(file), 0);
    assert_contains(refusal_of_file(PATH, NULL), "fluid.label is missing");
    assert_contains(refusal_of_file(PATH, OVERRIDES("fluid.label=heavy")), "\"lean\" and \"rich");
    assert_node(load_file(PATH, OVERRIDES("fluid.label=lean")), lean, 1, 1);
    tfm_loaded *loaded = load_file(PATH, OVERRIDES("fluid.label=rich */ #error"));
    assert_node(loaded, rich, 1, 1);
    if (fixed) continue;
    const char *source = NULL;
    tfm_error error;
    assert_succeeds(tfm_loaded_source(loaded, 0, NULL, &source, &error), error);
    assert_null(strstr(source, "rich"));
  }
}

/* Replaces the first of a text in the small table by another. */
static const char *refusal_with(const char *old, const char *new) {
  char *text = pvt_text(SMALL), *edited = NULL;
  const char *found = strstr(text, old);
  require(found, "the table has no %s", old);
  require(asprintf(&edited, "%.*s%s%s", (int)(found - text), text, new, found + strlen(old)) > 0,
          "no memory");
  scratch_file("oil.tab", edited);
  free(text), free(edited);
  return refusal_of_file(PATH, NULL);
}

TEST(each_fault_of_a_table_gets_its_line_and_its_cause) {
  assert_contains(refusal_with(",HG,", ",XG,"),
                  "oil.tab:5: the table has no HG, the gas's enthalpy");
  assert_contains(refusal_with("8.000000000E-07", "NaN"), "oil.tab:6: POINT has \"NaN\"");
  assert_contains(refusal_with("1.200000000E-05", "-1"), "oil.tab:6: the table is unsound at");
  assert_contains(refusal_with("2.000000000E-02)", "1,2)"), "oil.tab:6: the point has 19 numbers");
  assert_contains(refusal_with(") Pa", ") furlong"), "oil.tab:3: PRESSURE has the unknown unit");
  /* The gas's density at 33 bar and 20 degC. */
  assert_contains(refusal_with("2.814258912E+01", "2"), "density falls as the pressure rises");
}

TEST(a_case_that_is_sure_to_leave_its_table_is_refused) {
  write_pvt_file("oil.tab", SMALL);
  assert_contains(refusal_of_file(PATH, OVERRIDES("temperature=400")),
                  "temperature is 400 K, outside the range of fluid");
  assert_contains(refusal_of_file(PATH, OVERRIDES("initial.pressure=300 bar")),
                  "outside the range");
  EXPECT(2, "the fluid is known from", TWOFLUID, "fluid", PATH, "--at", "300 bar,300");
  EXPECT(2, "needs a temperature too", TWOFLUID, "fluid", PATH, "--at", "30 bar");
}

TEST(a_table_beyond_the_limit_of_its_size_is_refused) {
  scratch_file("oil.tab", "'NONEQ' large\n201 200\n");
  assert_contains(refusal_of_file(PATH, NULL), "at most 40000 points");
}

static double property_of(const char *fluids, const char *point, const char *key) {
  char text[512];
  snprintf(text, sizeof text,
           "return { geometry = pipe { diameter = 0.2 }, length = 10, cells = 4, ends = 'closed',\n"
           "  %s, temperature = 330, time = { stop = 1 },\n"
           "  initial = { holdup = 0.5, pressure = '20 bar' } }\n",
           fluids);
  outcome result = RUN(TWOFLUID, "fluid", scratch_file("own.lua", text), "--at", point, "--json");
  assert_exit(result, 0);
  const double value = number_at(result.json, key);
  outcome_free(&result);
  return value;
}

/* Standing and Katz's chart, at a reduced temperature of 1.5 and Sutton's critical point. */
TEST(a_natural_gas_has_the_z_of_the_chart) {
  const double chart[][2] = {{1, 0.903}, {2, 0.822}, {3, 0.776}, {5, 0.81}, {10, 1.13}};
  const double critical = (756.8 - 131 * 0.7 - 3.6 * 0.49) * 6894.757,
               temperature = 1.5 * (169.2 + 349.5 * 0.7 - 74 * 0.49) / 1.8;
  for (size_t i = 0; i < 5; i++) {
    char point[64];
    snprintf(point, sizeof point, "%.9g,%.9g", chart[i][0] * critical, temperature);
    const double density = property_of(
        "upper = { density = natural_gas { gravity = 0.7 } }, lower = { density = 800 }", point,
        "density_upper");
    assert_near(chart[i][0] * critical * 0.7 * 0.0289647 / (8.314463 * temperature * density),
                chart[i][1], 0.01);
  }
}

/* By Standing's formulas this oil has its bubble point at 1890 psia, where a barrel takes up 1.22.
 */
TEST(a_black_oil_has_the_bubble_point_and_the_volume_of_standing) {
  const char *oil = "fluid = black_oil { api = 30, gas_gravity = 0.75, gor = '350 scf/stb' }";
  assert_at_least(property_of(oil, "1850 psia,200 degF", "gas_fraction"), 1e-4);
  assert_near(property_of(oil, "1930 psia,200 degF", "gas_fraction"), 0, 0);
  const double mass = 999 * 141.5 / 161.5 + 350 * 0.17811 * 0.75 * 1.2232;
  assert_near(mass / property_of(oil, "1890 psia,200 degF", "density_lower"), 1.22, 0.01);
}

TEST(a_correlation_outside_its_range_warns) {
  EXPECT(0, "fluid.api is 12, outside the range", TWOFLUID, "fluid", CASE("well"), "--set",
         "api=12");
  EXPECT(0, "a black oil's viscosity", TWOFLUID, "fluid", CASE("well"), "--set", "surface=40");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_node_of_a_random_table_is_read_as_it_was_written),
      cmocka_unit_test(the_bubble_point_keeps_its_place_between_the_nodes),
      cmocka_unit_test(a_table_that_is_cut_anywhere_is_refused_with_a_line),
      cmocka_unit_test(a_label_chooses_among_several_fluids),
      cmocka_unit_test(each_fault_of_a_table_gets_its_line_and_its_cause),
      cmocka_unit_test(a_case_that_is_sure_to_leave_its_table_is_refused),
      cmocka_unit_test(a_table_beyond_the_limit_of_its_size_is_refused),
      cmocka_unit_test(a_natural_gas_has_the_z_of_the_chart),
      cmocka_unit_test(a_black_oil_has_the_bubble_point_and_the_volume_of_standing),
      cmocka_unit_test(a_correlation_outside_its_range_warns),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
