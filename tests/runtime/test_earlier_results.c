/* initial = from{}: a case that starts from a frame of earlier results. */
#include "tests/support/commands.h"
#include "tests/support/outputs.h"

#include <stdio.h>

/* A hilly line with a step in its bore and a tracer. It starts out of balance, and nothing in it
 * depends on the time. */
static const char line[] =
    "local gas = param('gas', false)\n"
    "return { geometry = pipe { diameter = along { { 40, 0.2 }, { 40, param('bore', 0.15) } } },\n"
    "  profile = { { 0, 0 }, { 60, param('dip', -0.3) }, { param('span', 100), -0.2 } }, cells = "
    "50,\n"
    "  upper = { density = gas and ideal_gas { density = 20, pressure = 2e6 } or 20, viscosity = "
    "2e-5 },\n"
    "  lower = { density = 800, viscosity = 2e-3 }, friction = churchill {},\n"
    "  tracers = { dye = { fluid = 'lower', inflow = 1, initial = param('dye', true) and 0 or nil "
    "} },\n"
    "  ends = { left = inflow { mass_flow = { upper = 0.5, lower = 2 } }, right = outflow { "
    "pressure = 2e6 } },\n"
    "  initial = { holdup = function(s) return 0.3 + 0.1 * math.sin(s / 7) end, u_upper = 1.2, "
    "u_lower = 0.25 },\n"
    "  scheme = { advection = 'limited' }, time = { stop = 20, method = 'ssprk3', step = gas and "
    "1e-3 or 0.05 },\n"
    "  output = { every = 5 } }\n";

#define RUN_LINE(folder, ...)                                                                      \
  RUN(TWOFLUID, "run", scratch_file("line.lua", line), "-o", folder, __VA_ARGS__)
#define FROM(source, time)                                                                         \
  "--set", ("initial.results=" source), "--set", ("initial.time=" time), "--set", "dye=false"

static double value_at(const char *folder, const char *trend, size_t frame) {
  const series stored = stored_variable(folder, trend);
  const double value = stored.values[frame];
  free(stored.values);
  return value;
}

/* Between the last frames, relative to the largest value. */
static double last_difference(const char *folder, const char *other, const char *name,
                              size_t count) {
  const series a = stored_variable(folder, name), b = stored_variable(other, name);
  double largest = 0, size = 0;
  for (size_t i = 1; i <= count; i++) {
    largest = fmax(largest, fabs(a.values[a.count - i] - b.values[b.count - i]));
    size = fmax(size, fabs(a.values[a.count - i]));
  }
  free(a.values), free(b.values);
  return largest / size;
}

static void assert_continues(const char *whole, const char *rest, size_t cells, double tolerance) {
  assert_at_most(last_difference(whole, rest, "holdup", cells), tolerance);
  assert_at_most(last_difference(whole, rest, "u_lower", cells + 1), tolerance);
  assert_at_most(last_difference(whole, rest, "u_upper", cells + 1), tolerance);
}

static int run_both_models(void **unused __attribute__((unused))) {
  expect_outcome(RUN_LINE("plain", "--quiet"), 0, "");
  expect_outcome(RUN_LINE("gas", "--set", "gas=true"), 0, "");
  return 0;
}

TEST(on_the_same_grid_it_goes_on_as_the_unbroken_run) {
  expect_outcome(RUN_LINE("next", FROM("plain", "5"), "--set", "time.stop=15"), 0, "");
  assert_continues("plain", "next", 50, 1e-10);
  assert_at_most(last_difference("plain", "next", "dye", 50), 1e-10);
  expect_outcome(RUN_LINE("next", FROM("gas", "5"), "--set", "time.stop=15", "--set", "gas=true"),
                 0, "");
  assert_continues("gas", "next", 50, 1e-9);
  assert_at_most(last_difference("gas", "next", "pressure", 50), 1e-11);
}

TEST(a_periodic_duct_keeps_the_drive_that_its_steady_start_found) {
  const char *wave = CASE("travelling_wave"), *source = scratch_path("wave");
  char from[1200];
  snprintf(from, sizeof from, "initial.results=%s", source);
  EXPECT(0, "", TWOFLUID, "run", wave, "-o", "wave", "--set", "time.stop=2");
  EXPECT(2, "--allow-read", TWOFLUID, "run", wave, "--set", from, "--set", "wave=nil");
  EXPECT(0, "", TWOFLUID, "run", wave, "-o", "rest", "--set", from, "--set", "initial.time=0",
         "--set", "wave=nil", "--set", "time.stop=2", "--allow-read", source);
  assert_continues("wave", "rest", 40, 1e-12);
}

TEST(on_another_grid_each_fluid_keeps_its_mass) {
  const char *const grids[] = {"cells=15", "cells=35", "cells=200"};
  for (size_t i = 0; i < 2 * (sizeof grids / sizeof *grids); i++) {
    const bool gas = i % 2;
    const char *source = gas ? "gas" : "plain";
    expect_outcome(RUN_LINE("other", "--set", gas ? "initial.results=gas" : "initial.results=plain",
                            "--set", "dye=false", "--set", gas ? "gas=true" : "gas=false", "--set",
                            grids[i / 2], "--set", "time.stop=0.01", "--set", "time.step=nil"),
                   0, "");
    assert_near(value_at("other", "mass_lower", 0) / value_at(source, "mass_lower", 4), 1, 1e-13);
    assert_near(value_at("other", "mass_upper", 0) / value_at(source, "mass_upper", 4), 1, 1e-12);
    assert_near(value_at("other", "dye_total", 0) / value_at(source, "dye_total", 4), 1, 1e-5);
  }
}

TEST(cells_that_miss_a_step_of_the_bore_still_keep_what_they_can) {
  expect_outcome(
      RUN_LINE("other", FROM("plain", "20"), "--set", "cells=33", "--set", "time.stop=0.01"), 0,
      "");
  assert_near(value_at("other", "mass_lower", 0) / value_at("plain", "mass_lower", 4), 1, 1e-13);
  expect_outcome(RUN_LINE("other", FROM("gas", "20"), "--set", "gas=true", "--set", "cells=33",
                          "--set", "time.stop=0.01"),
                 0, "");
  assert_near(value_at("other", "mass_lower", 0) / value_at("gas", "mass_lower", 4), 1, 1e-12);
  assert_near(value_at("other", "mass_upper", 0) / value_at("gas", "mass_upper", 4), 1, 1e-12);
}

TEST(either_model_starts_from_the_other) {
  expect_outcome(
      RUN_LINE("other", FROM("plain", "20"), "--set", "gas=true", "--set", "time.stop=0.01"), 0,
      "");
  assert_near(value_at("other", "liquid_inventory", 0) / value_at("plain", "liquid_inventory", 4),
              1, 1e-6);
  expect_outcome(RUN_LINE("other", FROM("gas", "20"), "--set", "time.stop=0.01"), 0, "");
  assert_near(value_at("other", "liquid_inventory", 0) / value_at("gas", "liquid_inventory", 4), 1,
              1e-6);
}

TEST(format_1_results_serve) {
  const char *fixtures = SOURCE_DIR "/tests/fixtures/v1";
  const char *surge = "v1/surge.lua";
  EXPECT(0, "", "cp", "-r", "--no-preserve=mode", fixtures, "v1");
  EXPECT(0, "", TWOFLUID, "run", surge, "-o", "from_1", "--set", "initial.results=surge_results",
         "--set", "cells=37");
  const series old = stored_variable("v1/surge_results", "mass_lower");
  assert_near(value_at("from_1", "mass_lower", 0) / old.values[old.count - 1], 1, 1e-13);
  free(old.values);
}

TEST(what_does_not_fit_is_refused_with_the_difference) {
  const char *const rows[][2] = {
      {"span=101", "Its length is 100 m, and this case's is 101 m"},
      {"dip=-0.4", "At s = 60 m its elevation is -0.3 m, and this case's is -0.4 m"},
      {"bore=0.16", "its height is 0.15 m, and this case's is 0.16 m"},
      {"initial.time=7", "the nearest are at 5 s and 10 s"},
      {"initial.time=1 h", "the last is at 20 s"},
      {"initial.results=nowhere", "cannot read"},
      {"tracers.salt.fluid=lower", "has no such tracer"}};
  for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
    expect_outcome(RUN_LINE("refused", FROM("plain", "5"), "--set", rows[i][0]), 2, rows[i][1]);
  expect_outcome(RUN_LINE("refused", FROM("plain", "5"), "--set", "cells=21", "--set", "bore=0.16"),
                 2, "another section");
  expect_outcome(RUN_LINE("plain", FROM("plain", "5")), 2, "which this run would replace");
  assert_int_equal(assert_results_whole("plain"), 5);
}

TEST(another_shape_of_the_same_size_is_refused) {
  const char *tank =
      scratch_file("shapes.lua", "local floor = param('floor', 1)\n"
                                 "return { geometry = shape { points = { { 0, floor }, { 1, 4 - "
                                 "floor } } }, length = 1, cells = 4,\n"
                                 "  upper = { density = 1 }, lower = { density = 2 }, ends = "
                                 "'closed', initial = { holdup = 0.5 }, time = { stop = 0.1 } }\n");
  EXPECT(0, "", TWOFLUID, "run", tank, "-o", "shape");
  EXPECT(2, "A hold-up of 0.5 stands 0.618034 m high in it, and 0.381966 m", TWOFLUID, "check",
         tank, "--set", "initial.results=shape", "--set", "floor=3");
}

TEST(a_damaged_file_is_refused_by_name) {
  EXPECT(0, "", "cp", "-r", "plain", "cut");
  EXPECT(0, "", "truncate", "--size=-100", "cut/solution.nc");
  expect_outcome(RUN_LINE("refused", "--set", "initial.results=cut"), 2, "is damaged");
  scratch_file("cut/solution.nc", "\211HDF\r\n");
  expect_outcome(RUN_LINE("refused", "--set", "initial.results=cut"), 2, "is not a solution");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(on_the_same_grid_it_goes_on_as_the_unbroken_run),
      cmocka_unit_test(a_periodic_duct_keeps_the_drive_that_its_steady_start_found),
      cmocka_unit_test(on_another_grid_each_fluid_keeps_its_mass),
      cmocka_unit_test(cells_that_miss_a_step_of_the_bore_still_keep_what_they_can),
      cmocka_unit_test(either_model_starts_from_the_other),
      cmocka_unit_test(format_1_results_serve),
      cmocka_unit_test(what_does_not_fit_is_refused_with_the_difference),
      cmocka_unit_test(another_shape_of_the_same_size_is_refused),
      cmocka_unit_test(a_damaged_file_is_refused_by_name),
  };
  return cmocka_run_group_tests(tests, run_both_models, NULL);
}
