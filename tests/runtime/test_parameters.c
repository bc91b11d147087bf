/* A param in a compiled function is an argument of the kernel, and C reaches it by name. */
#include "tests/support/flows.h"
#include "tests/support/simulation.h"

#include <stdio.h>

#define OWN TEST_CASE("own_terms")

/* The force is on the lower fluid of a periodic duct 2 m long. */
static const char *forced_case(const char *prelude, const char *body) {
  char edits[512];
  snprintf(edits, sizeof edits, "ends = 'periodic',\nforces = { own = function(flow) %s end },",
           body);
  return write_case(prelude, edits);
}

static char *source_with(const char *path, const char *override) {
  const char *source = NULL;
  tfm_error error;
  assert_succeeds(tfm_loaded_source(load_file(path, OVERRIDES(override)), 0, NULL, &source, &error),
                  error);
  return strdup(source);
}

TEST(a_param_does_not_change_the_kernel_however_a_function_reaches_it) {
  const char *const ways[][2] = {
      {"local k = param('k', 2)", "return { lower = k * flow.holdup ^ k }"},
      {"", "return { lower = param('k', 2) * flow.s }"},
      {"k = param('k', 2)", "return { lower = k }"},
      {"local j, k = param('j', 1), param('k', 2)", "return { lower = j * k }"},
      {"local all = { k = param('k', 2) }", "return { lower = all.k }"},
      {"local all = { 1, { param('k', 2) } }", "return { lower = all[1] * all[2][1] }"},
      {"local function of(x) return { x = x } end local a, b = of(1), of(param('k', 2))",
       "return { lower = a.x * flow.s + b.x }"},
      {"local k = param('k', 2) * 2", "return { lower = k }"},
      {"local k = param('k', 2) local function f() return k end", "return { lower = f() }"},
      {"local k = param('k', 2)", "return { lower = where(flow.t < k, 1, 0) }"}};
  const char *const values[] = {"k=0", "k=1", "k=-0.5"};
  for (size_t way = 0; way < sizeof ways / sizeof *ways; way++) {
    const char *path = forced_case(ways[way][0], ways[way][1]);
    char *first = source_with(path, "k=2");
    for (int i = 0; i < 3; i++) {
      char *other = source_with(path, values[i]);
      require(strcmp(first, other) == 0, "%s changes the kernel of: %s", values[i], ways[way][0]);
      free(other);
    }
    free(first);
  }
}

TEST(a_param_that_plain_lua_hides_still_gives_the_right_force) {
  const char *path =
      forced_case("local k, n = param('k', 2), param('n', 2) local triple = 3 * k",
                  "local sum = n == 3 and 100 or 0 for _ = 1, n do sum = sum + k end "
                  "return { lower = sum + triple }");
  const double expected[][3] = {{2, 2, 10}, {0, 2, 0}, {1, 2, 5}, {1, 3, 106}};
  for (int i = 0; i < 4; i++) {
    simulation run = simulate(path, "k=%g;n=%g", expected[i][0], expected[i][1]);
    assert_near(advance(&run, 0.01).momentum, 2 * 0.01 * expected[i][2], 1e-13);
    simulation_free(&run);
  }
}

TEST(a_sweep_varies_a_param_of_a_force) {
  json_t *summary =
      SUMMARY("sweep", OWN, "--vary", "drag=0,1", "--set", "time.step=0.01", "-o", "s");
  assert_near(number_at(item_of(summary, "runs", 0), "energy_drift"), 0, 1e-15);
  assert_at_most(number_at(item_of(summary, "runs", 1), "energy_drift"), -0.01);
  json_decref(summary);
}

TEST(fields_and_trends_are_found_by_name) {
  simulation run = simulate(OWN, "hump=0.2");
  const tfm_diagnostics now = advance(&run, 1);
  size_t count = 0;
  assert_memory_equal(tfm_solver_field_named(run.solver, "u_lower", &count),
                      field_of(&run, TFM_U_LOWER), 41 * sizeof(double));
  assert_int_equal(count, 41);
  assert_near(tfm_solver_field_named(run.solver, "s_cell", &count)[39], 1.975, 1e-15);
  assert_int_equal(count, 40);
  assert_null(tfm_solver_field_named(run.solver, "energy", &count));
  assert_int_equal(count, 0);
  assert_near(trend_of(&run, "energy"), now.energy, 0);
  double value = 0;
  assert_int_equal(tfm_solver_trend(run.solver, "drag_wrok", &value, &run.error), TFM_BAD_INPUT);
  assert_contains(run.error.message, "did you mean 'drag_work'?");
  simulation_free(&run);
}

static double parameter_of(simulation *run, const char *name) {
  double value = NAN;
  assert_succeeds(tfm_solver_parameter(run->solver, name, &value, &run->error), run->error);
  return value;
}

static void set(simulation *run, const char *name, double value) {
  assert_succeeds(tfm_solver_set_parameter(run->solver, name, value, &run->error), run->error);
}

static void assert_not_set(simulation *run, const char *name, double value, const char *cause) {
  assert_int_equal(tfm_solver_set_parameter(run->solver, name, value, &run->error), TFM_BAD_INPUT);
  assert_contains(run->error.message, cause);
}

TEST(a_parameter_that_is_set_acts_from_then_on) {
  simulation run = simulate(OWN, "speed=0;push=30;time.step=0.01");
  advance(&run, 1);
  assert_near(parameter_of(&run, "push"), 30, 0);
  set(&run, "push", -10);
  assert_near(parameter_of(&run, "param.push"), -10, 0);
  assert_near(advance(&run, 2).momentum, 0.2 * (30 - 10), 1e-12);
  assert_at_most(figures_of(run.solver).energy_budget_error, 1e-13);
  assert_not_set(&run, "pusj", 1, "did you mean 'push'?");
  assert_not_set(&run, "push", NAN, "must be finite");
  assert_not_set(&run, "lower.density", 900, "the energy depends on it");
  simulation_free(&run);
}

TEST(a_signal_that_is_set_becomes_that_constant) {
  simulation run = simulate(TEST_CASE("dyed_line"), "reverse=1");
  advance(&run, 10);
  const double before = trend_of(&run, "dye_passed_right");
  assert_near(parameter_of(&run, "tracers.dye.inflow"), 0, 0);
  set(&run, "tracers.dye.inflow", 2);
  assert_near(parameter_of(&run, "tracers.dye.inflow"), 2, 0);
  advance(&run, 15);
  assert_near(trend_of(&run, "dye_passed_right") / before, 3, 1e-12);
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_param_does_not_change_the_kernel_however_a_function_reaches_it),
      cmocka_unit_test(a_param_that_plain_lua_hides_still_gives_the_right_force),
      cmocka_unit_test(a_sweep_varies_a_param_of_a_force),
      cmocka_unit_test(fields_and_trends_are_found_by_name),
      cmocka_unit_test(a_parameter_that_is_set_acts_from_then_on),
      cmocka_unit_test(a_signal_that_is_set_becomes_that_constant),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
