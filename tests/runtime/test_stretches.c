/* The analyses of a duct that changes along its length, against those of uniform ducts. */
#include "tests/support/flows.h"

/* The inflow is in kg/s, so that it means the same in any section. */
#define LINE                                                                                       \
  "geometry = pipe { diameter = param('bore', 0.1) }, length = 40, initial = steady {},\n"         \
  "friction = churchill { roughness = param('rough', 1e-5) },\n"                                   \
  "upper = { density = 1.2, viscosity = 1.8e-5 }, lower = { density = 998, viscosity = 1e-3 },\n"  \
  "ends = { [param('outlet', 'right')] = outflow { pressure = 0 }, [param('inlet', 'left')] =\n"   \
  "  inflow { mass_flow = { upper = param('gas', 0.02), lower = param('liquid', 0.2) } } "         \
  "},\n" THEN
#define MIRRORED "--set", "inlet=right", "--set", "outlet=left"
#define STEPS                                                                                      \
  "geometry = pipe { diameter = along { { 10, 0.1 }, { 10, 0.15 } } },\n"                          \
  "friction = churchill { roughness = along { { 30, 1e-5 }, { 30, 1e-3 } } },\n"
#define TEE "sources = { tee = { at = 12.5, mass_flow = { upper = 0.01, lower = -0.05 } } },\n"

/* Releases `uniform`. */
static void check_segment(const json_t *summary, size_t index, double to, json_t *uniform) {
  const json_t *segment = item_of(summary, "segments", index);
  assert_near(number_at(segment, "to"), to, 1e-12);
  assert_int_equal(count_of(segment, "equilibria"), count_of(uniform, "equilibria"));
  const char *const keys[] = {"holdup", "level", "u_upper", "u_lower", "pressure_gradient"};
  for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
    const double expected = number_at(item_of(uniform, "equilibria", 0), keys[i]);
    assert_near(number_at(item_of(segment, "equilibria", 0), keys[i]), expected,
                1e-9 * fabs(expected));
  }
  json_decref(uniform);
}

#define UNIFORM(...) SUMMARY("steady", flow_case(LINE), __VA_ARGS__)

TEST(each_segment_has_its_own_section_roughness_and_slope) {
  json_t *summary =
      SUMMARY("steady", flow_case(LINE STEPS "profile = { { 0, 0 }, { 20, 0 }, { 40, -10 } }"),
              "--set", "length=nil");
  assert_int_equal(count_of(summary, "segments"), 4);
  check_segment(summary, 0, 10, UNIFORM("--set", "bore=0.1"));
  check_segment(summary, 1, 20, UNIFORM("--set", "bore=0.15"));
  check_segment(summary, 2, 30, UNIFORM("--set", "bore=0.15", "--set", "inclination=-30"));
  check_segment(summary, 3, 40,
                UNIFORM("--set", "bore=0.15", "--set", "inclination=-30", "--set", "rough=1e-3"));
  assert_near(number_at(item_of(summary, "segments", 3), "area"), M_PI / 4 * 0.15 * 0.15, 1e-15);
  assert_near(number_at(item_of(summary, "segments", 3), "roughness"), 1e-3, 0);
  assert_int_equal(count_of(summary, "warnings"), 1);
  assert_true(warns_of(summary, "Central advection cannot carry a sharp change"));
  json_decref(summary);
}

TEST(a_cone_on_unequal_cells_has_a_segment_for_each_cell) {
  json_t *summary = SUMMARY(
      "steady", flow_case(LINE "geometry = pipe { diameter = along { { 0, 0.1 }, { 40, 0.2 } } },\n"
                               "cells = faces { 0, 4, 12, 28, 40 }"));
  assert_int_equal(count_of(summary, "segments"), 4);
  check_segment(summary, 0, 4, UNIFORM("--set", "bore=0.105"));
  check_segment(summary, 2, 28, UNIFORM("--set", "bore=0.15"));
  json_decref(summary);
}

#define ANNULUS(offset)                                                                            \
  "geometry = annulus { outer_diameter = 0.15, inner_diameter = 0.05, offset = " offset " }"

TEST(a_change_of_shape_alone_begins_a_segment) {
  json_t *summary = SUMMARY("steady", flow_case(LINE ANNULUS("along { { 9, 0 }, { 9, 0.03 } }")));
  check_segment(summary, 0, 9, SUMMARY("steady", flow_case(LINE ANNULUS("0"))));
  check_segment(summary, 1, 40, SUMMARY("steady", flow_case(LINE ANNULUS("0.03"))));
  json_decref(summary);
}

TEST(a_source_changes_the_flows_downstream_of_it) {
  json_t *onward = SUMMARY("steady", flow_case(LINE STEPS TEE));
  check_segment(onward, 1, 12.5, UNIFORM("--set", "bore=0.15"));
  check_segment(onward, 2, 30,
                UNIFORM("--set", "bore=0.15", "--set", "gas=0.03", "--set", "liquid=0.15"));
  json_t *back = SUMMARY("steady", flow_case(LINE STEPS TEE), MIRRORED);
  check_segment(back, 0, 10, UNIFORM(MIRRORED, "--set", "gas=0.03", "--set", "liquid=0.15"));
  check_segment(back, 2, 30, UNIFORM(MIRRORED, "--set", "bore=0.15"));
  json_decref(onward);
  json_decref(back);
}

TEST(a_source_at_the_inlet_counts_for_the_whole_duct) {
  json_t *summary = SUMMARY("steady", flow_case(LINE TEE), "--set", "sources.tee.at=0");
  check_segment(summary, 0, 40, UNIFORM("--set", "gas=0.03", "--set", "liquid=0.15"));
  json_decref(summary);
}

static void check_same_waves(json_t *summary, json_t *uniform) {
  assert_true(warns_of(summary, "only that at the inlet is analysed"));
  assert_int_equal(count_of(uniform, "warnings"), 0);
  assert_near(number_at(summary, "critical_slip"), number_at(uniform, "critical_slip"), 1e-9);
  for (size_t mode = 0; mode < 2; mode++)
    assert_near(number_at(item_of(summary, "modes", mode), "growth_rate"),
                number_at(item_of(uniform, "modes", mode), "growth_rate"), 1e-10);
  json_decref(summary);
  json_decref(uniform);
}

TEST(stability_takes_the_inlets_section_and_roughness_and_says_so) {
  json_t *left = SUMMARY("stability", flow_case(LINE STEPS));
  check_same_waves(left, SUMMARY("stability", flow_case(LINE)));
  json_t *right = SUMMARY("stability", flow_case(LINE STEPS), MIRRORED);
  check_same_waves(right, SUMMARY("stability", flow_case(LINE), MIRRORED, "--set", "bore=0.15",
                                  "--set", "rough=1e-3"));
}

TEST(the_mean_holdup_is_that_of_the_volume) {
  json_t *summary = SUMMARY(
      "stability", flow_case(OIL_AND_WATER_CHANNEL
                             "length = 4, ends = 'closed', cells = faces { 0, 0.25, 0.5, 1, 4 },\n"
                             "geometry = channel { height = along { { 1, 0.03 }, { 1, 0.04 } } },\n"
                             "initial = { holdup = along { { 1, 0.2 }, { 1, 0.7 } } }"));
  assert_near(number_at(json_object_get(summary, "state"), "holdup"), 0.6, 1e-15);
  assert_true(warns_of(summary, "only that at s = 0 is analysed"));
  json_decref(summary);
}

TEST(every_analysis_names_the_fittings_that_it_leaves_out) {
  const char *path = flow_case(LINE TEE "valves = { gate = { at = 5, loss = 1 },\n"
                                        "           tap = { at = 25, loss = 1 } }");
  const char *const commands[] = {"steady", "stability", "map"};
  for (size_t i = 0; i < 3; i++) {
    json_t *summary = SUMMARY(commands[i], path);
    assert_true(warns_of(summary, "valves.gate and 1 more are left out"));
    assert_int_equal(warns_of(summary, "sources.tee is left out"), i > 0);
    json_decref(summary);
  }
  json_t *unfed = SUMMARY("steady", flow_case(LINE TEE "ends = { left = outflow {}, right = "
                                                       "outflow {} }, initial = { holdup = 0.5, "
                                                       "u_upper = 2, u_lower = 0.2 }"));
  assert_true(warns_of(unfed, "sources.tee is left out: without an inflow"));
  json_decref(unfed);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_segment_has_its_own_section_roughness_and_slope),
      long_test(a_cone_on_unequal_cells_has_a_segment_for_each_cell),
      long_test(a_change_of_shape_alone_begins_a_segment),
      long_test(a_source_changes_the_flows_downstream_of_it),
      long_test(a_source_at_the_inlet_counts_for_the_whole_duct),
      long_test(stability_takes_the_inlets_section_and_roughness_and_says_so),
      long_test(the_mean_holdup_is_that_of_the_volume),
      long_test(every_analysis_names_the_fittings_that_it_leaves_out),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
