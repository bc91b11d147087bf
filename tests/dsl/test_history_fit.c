/* Fits to trends over time, from files as a historian writes them. */
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#include <stdio.h>

#define STUDIED TEST_CASE("studied_line")

static double noise(uint64_t *seed, double size) {
  const double radius = sqrt(-2 * log(1 - random_unit(seed)));
  return size * radius * cos(2 * M_PI * random_unit(seed));
}

/* At uneven times across midnight, with an outage and with gaps of several kinds. */
static void write_history(const series *truth, uint64_t seed) {
  static const char *const gaps[] = {"", "Bad", "I/O Timeout", "-9999"};
  FILE *file = fopen(scratch_path("historian.csv"), "w");
  require(file, "cannot write the history");
  fputs("Timestamp,PT-101 (barg),TT-201 (degC),FT-201 (t/h),Remark\n", file);
  for (size_t time = 0; time <= 1800; time += 1 + (size_t)(20 * random_unit(&seed))) {
    const double values[] = {truth[0].values[time] / 1e5 - 1.01325 + noise(&seed, 0.02),
                             truth[1].values[time] - 273.15 + noise(&seed, 0.2),
                             truth[2].values[time] * 3.6 + noise(&seed, 0.8)};
    const size_t clock = time + 85800;
    if (time > 1000 && time < 1200) continue;
    fprintf(file, "2024-03-%02zu %02zu:%02zu:%02zu", 1 + clock / 86400, clock / 3600 % 24,
            clock / 60 % 60, clock % 60);
    for (size_t i = 0; i < 3; i++)
      if (random_unit(&seed) < 0.1)
        fprintf(file, ",%s", gaps[time % 4]);
      else
        fprintf(file, ",%.4f", values[i]);
    fputs(",ok\n", file);
  }
  assert_int_equal(fclose(file), 0);
}

TEST(a_roughness_a_u_value_and_a_leak_are_recovered_within_their_errors) {
  static const char *const names[] = {"roughness", "u_value", "hole"}, *const trends[] = {
                                                                           "pressure_left",
                                                                           "temperature_right",
                                                                           "mass_flow_lower_right"};
  static const double values[] = {0.2, 22, 11};
  EXPECT(0, "", TWOFLUID, "run", STUDIED, "--set", "roughness=0.2 mm", "--set", "u_value=22",
         "--set", "hole=11 mm", "--set", "output.every=1", "--set", "time.rtol=1e-8", "-o",
         "truth");
  series truth[3];
  for (size_t i = 0; i < 3; i++)
    truth[i] = history_column("truth", trends[i]);
  for (uint64_t seed = 1; seed <= 3; seed++) {
    write_history(truth, seed);
    outcome fit =
        RUN(TWOFLUID, "fit", STUDIED, "--history", "historian.csv", "--free",
            "roughness,u_value,hole", "--column", "PT-101=inlet_pressure", "--column",
            "TT-201=outlet_temperature", "--column", "FT-201=mass_flow_lower_right", "--json");
    assert_exit(fit, 0);
    assert_contains(fit.err, "gaps, such as");
    for (size_t i = 0; i < 3; i++) {
      const json_t *found = json_object_get(json_object_get(fit.json, "parameters"), names[i]);
      assert_near((number_at(found, "value") - values[i]) / number_at(found, "standard_error"), 0,
                  3);
      assert_at_most(number_at(found, "standard_error") / values[i], 0.02);
    }
    outcome_free(&fit);
  }
  for (size_t i = 0; i < 3; i++)
    free(truth[i].values);
}

/* A laminar liquid's pressure drop is (32 mu u / D^2 + rho du/dt) L. */
static const char *write_column(void) {
  return scratch_file(
      "column.lua",
      "param('unused', 1)\n"
      "return { geometry = pipe { diameter = 0.05 }, length = 100, cells = 10, friction = "
      "churchill {},\n"
      "  scheme = { advection = 'limited' },\n"
      "  upper = { density = 800, viscosity = 0.2 }, lower = { density = 900, viscosity = "
      "param('mu', '50 cP') },\n"
      "  ends = { left = inflow { superficial_velocity = { upper = 0,\n"
      "    lower = schedule { { 0, 0.01 }, { 1000, 0.02 } } } }, right = outflow {} },\n"
      "  initial = steady {}, time = { stop = 900 } }");
}

static void write_drops(int rows, double gap, double bias) {
  FILE *file = fopen(scratch_path("drops.csv"), "w");
  require(file, "cannot write the history");
  fputs("time (min);pressure_drop;other\n;kPa;\n", file);
  for (int row = 1; row <= rows; row++)
    fprintf(file, "%.9g;%.9g;1\n", row * gap / 60,
            (32 * 0.2 * (0.01 + 1e-5 * row * gap) / 0.0025 + 900e-5) / 10 + bias);
  assert_int_equal(fclose(file), 0);
}

TEST(a_viscosity_is_recovered_from_few_or_many_exact_values) {
  for (int rows = 9; rows < 10000; rows *= 500) {
    write_drops(rows, 1000.0 / rows, 0);
    outcome fit =
        RUN(TWOFLUID, "fit", write_column(), "--history", "drops.csv", "--free", "mu", "--json");
    assert_exit(fit, 0);
    assert_contains(fit.err, "lie outside the run");
    assert_contains(fit.err, "not fitted: 'other'");
    assert_near(number_at(json_object_get(json_object_get(fit.json, "parameters"), "mu"), "value"),
                200, 0.02);
    outcome_free(&fit);
  }
}

TEST(a_misfit_that_is_no_noise_widens_the_errors) {
  write_drops(100, 9, 0.5);
  EXPECT(0, "is not noise", TWOFLUID, "fit", write_column(), "--history", "drops.csv", "--free",
         "mu");
}

static void expect_refusal(const char *text, const char *message) {
  EXPECT(2, message, TWOFLUID, "fit", write_column(), "--history", scratch_file("bad.csv", text),
         "--free", "mu");
}

TEST(a_faulty_history_gets_its_cause) {
  expect_refusal("time (h),pressure_drop\n1,5\n2,6\n",
                 "does not overlap the run: its times go from 3600 to 7200 s");
  expect_refusal("when,pressure_drop\n1,5\n2,6\n", "no column of times");
  expect_refusal("time,PT-1\n1,5\n2,6\n", "it has 'PT-1'. Name what a column measures");
  expect_refusal("time,pressure_drop\n2,5\n1,6\n", "bad.csv:3: the time is 1 s before");
  expect_refusal("time,pressure_drop (kg)\n1,5\n2,6\n",
                 "bad.csv:2: column 'pressure_drop': 'kg' is a mass");
  expect_refusal("time,pressure_drop\n1,Bad\n2,\n", "has no number within the run");
  write_drops(9, 100, 0);
  const char *path = write_column();
  EXPECT(2, "depends on the param unused", TWOFLUID, "fit", path, "--history", "drops.csv",
         "--free", "unused");
  EXPECT(2, "no column headed 'PT'", TWOFLUID, "fit", path, "--history", "drops.csv", "--free",
         "mu", "--column", "PT=pressure_drop");
  EXPECT(2, "--line would be ignored", TWOFLUID, "fit", path, "--history", "drops.csv", "--free",
         "mu", "--line");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(a_roughness_a_u_value_and_a_leak_are_recovered_within_their_errors),
      cmocka_unit_test(a_viscosity_is_recovered_from_few_or_many_exact_values),
      cmocka_unit_test(a_misfit_that_is_no_noise_widens_the_errors),
      cmocka_unit_test(a_faulty_history_gets_its_cause),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
