/* The modes of a whole line and the scheme's spectrum, against runs and against LAPACK. */
#include "runtime/core/error.h"
#include "runtime/studies/linear/modes.h"
#include "runtime/studies/linear/state_space.h"
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#include <stdio.h>

static const json_t *line_of(const outcome *result) {
  assert_exit(*result, 0);
  return json_object_get(result->json, "line");
}

/* Prony's method, on the changes from sample to sample: d[i] = a d[i - 1] + b d[i - 2]. */
static double complex rate_in(const double *samples, int count, double gap) {
  double sums[2][3] = {{0}};
  for (int i = 3; i < count; i++) {
    const double d[] = {samples[i - 1] - samples[i - 2], samples[i - 2] - samples[i - 3],
                        samples[i] - samples[i - 1]};
    for (int k = 0; k < 6; k++)
      sums[k / 3][k % 3] += d[k / 3] * d[k % 3];
  }
  const double determinant = sums[0][0] * sums[1][1] - sums[0][1] * sums[1][0],
               a = (sums[0][2] * sums[1][1] - sums[0][1] * sums[1][2]) / determinant,
               b = (sums[0][0] * sums[1][2] - sums[1][0] * sums[0][2]) / determinant;
  return clog((a + csqrt(a * a + 4 * b)) / 2) / gap;
}

/* A pulse of a signal disturbs the steady flow. The trend is read over two periods, after so many.
 */
static void check_growth(const char *path, const char *param, const char *signal, const char *trend,
                         double periods_before) {
  enum { SAMPLES = 24 };
  outcome found = RUN(TWOFLUID, "stability", path, "--line", "--set", param, "--json");
  const double rate = number_at(line_of(&found), "growth_rate"),
               period = number_at(line_of(&found), "period");
  assert_true(json_is_false(json_object_get(line_of(&found), "stable")));
  simulation run = simulate(path, "%s;time.step=%.9g;time.stop=1e6", param, period / 120);
  double steady = 0, samples[SAMPLES];
  assert_succeeds(tfm_solver_parameter(run.solver, signal, &steady, &run.error), run.error);
  for (int i = 0; i < 2; i++) {
    assert_succeeds(
        tfm_solver_set_parameter(run.solver, signal, steady * (i ? 1 : 1 + 1e-5), &run.error),
        run.error);
    assert_succeeds(tfm_solver_advance(run.solver, period * (i + 1) / 4, &run.error), run.error);
  }
  for (int i = 0; i < SAMPLES; i++) {
    assert_succeeds(
        tfm_solver_advance(run.solver, period * (periods_before + i / 12.0), &run.error),
        run.error);
    samples[i] = trend_of(&run, trend);
  }
  const double complex measured = rate_in(samples, SAMPLES, period / 12);
  assert_near(creal(measured) / rate, 1, 0.05);
  assert_near(2 * M_PI / cimag(measured) / period, 1, 0.05);
  simulation_free(&run);
  outcome_free(&found);
}

TEST(a_riser_swings_up_as_its_mode_says) {
  check_growth(CASE("riser_rig"), "gas=2.94", "inflow.upper", "pressure_left", 3);
}

TEST(a_gas_lifted_well_heads_as_its_mode_says) {
  check_growth(CASE("annulus"), "lift=0.42", "annulus.inflow.upper", "mandrel_pressure", 2);
}

static void check_against_all_eigenvalues(simulation run) {
  tfm_linear_system linear;
  tfm_line_modes modes, growing;
  assert_succeeds(tfm_linear_open(&linear, run.solver, TFM_OF_FLOW, &run.error), run.error);
  assert_succeeds(tfm_find_modes(&linear, TFM_RIGHTMOST_MODES, &modes, &run.error), run.error);
  assert_succeeds(tfm_find_modes(&linear, TFM_GROWING_MODES, &growing, &run.error), run.error);
  double *dense = tfm_linear_dense(&linear);
  double complex *all = calloc(linear.count, sizeof *all), rightmost = -INFINITY;
  require(dense && all, "no memory");
  assert_succeeds(tfm_eigenvalues(linear.count, dense, all, &run.error), run.error);
  for (size_t i = 0; i < linear.count; i++)
    if (cimag(all[i]) >= 0 && creal(all[i]) > creal(rightmost)) rightmost = all[i];
  assert_near(cabs(modes.list->rate / rightmost - 1), 0, 1e-4);
  assert_int_equal(growing.count > 0 && tfm_grows(growing.list->rate), tfm_grows(rightmost));
  free(dense);
  free(all);
  tfm_modes_release(&modes);
  tfm_modes_release(&growing);
  tfm_linear_close(&linear);
  simulation_free(&run);
}

TEST(the_rightmost_mode_is_lapacks) {
  for (int i = 0; i < 16; i++)
    check_against_all_eigenvalues(simulate(CASE("riser_rig"), "gas=%g;oil=%g",
                                           0.1 * pow(3.3, i % 4), 0.1 * pow(2.5, floor(i / 4.0))));
}

TEST(the_rightmost_mode_is_lapacks_with_heat_and_in_a_network) {
  check_against_all_eigenvalues(simulate(TEST_CASE("studied_line"), "gas=2"));
  check_against_all_eigenvalues(simulate(CASE("annulus"), "lift=0.15"));
}

/* Six of Tengesdal's (2002) points, as digitised in NeqSim. */
TEST(tengesdals_riser_slugs_where_it_was_seen_to) {
  scratch_file("seen.csv",
               "oil,gas\n0.22,0.23\n0.5,0.99\n0.74,1.48\n0.99,0.96\n1.45,0.19\n1.47,2.9\n");
  outcome result =
      RUN(TWOFLUID, "steady", CASE("riser_rig"), "--rows", "seen.csv", "--line", "--json");
  assert_exit(result, 0);
  assert_contains(result.err, "will not last");
  for (size_t i = 0; i < 6; i++)
    assert_ptr_equal(
        json_object_get(json_array_get(json_object_get(result.json, "rows"), i), "stable"),
        json_boolean(i >= 4));
  outcome_free(&result);
}

/* At each of these, Newton's method is caught at a fold. */
TEST(unstable_steady_flows_are_found_at_low_rates) {
  static const char *const points[] = {"cells=75;oil=0.35;gas=0.2", "cells=150;oil=0.1;gas=0.03",
                                       "cells=40;oil=0.5;gas=0.01"};
  for (size_t i = 0; i < TFM_COUNT(points); i++) {
    simulation run = simulate(CASE("riser_rig"), "%s", points[i]);
    assert_near(trend_of(&run, "mass_flow_lower_right") / trend_of(&run, "mass_flow_lower_left"), 1,
                1e-9);
    simulation_free(&run);
  }
}

TEST(a_run_says_when_its_steady_start_will_not_last) {
  for (int stable = 0; stable < 2; stable++) {
    outcome result = RUN(TWOFLUID, "run", CASE("riser_rig"), "--set",
                         stable ? "oil=1.6" : "oil=0.5", "--set", "time.stop=1", "--json");
    assert_exit(result, 0);
    assert_ptr_equal(json_object_get(json_object_get(result.json, "start_stability"), "stable"),
                     json_boolean(stable));
    assert_int_equal(strstr(result.err, "will not last") == NULL, stable);
    outcome_free(&result);
  }
}

/* With the limiter's exact derivative, waves of four cells would grow here, up to 1e-6. */
TEST(a_limiters_own_waves_are_no_instability) {
  double rates[2];
  for (int i = 0; i < 2; i++) {
    outcome result = RUN(TWOFLUID, "stability", CASE("field"), "--line", "--set",
                         i ? "scheme.split=2" : "scheme.split=1", "--json");
    rates[i] = number_at(line_of(&result), "growth_rate");
    outcome_free(&result);
  }
  assert_at_most(rates[0], 0);
  assert_near(rates[1] / rates[0], 1, 0.05);
}

TEST(a_maps_boundary_parts_stable_from_unstable) {
  outcome map = RUN(TWOFLUID, "map", CASE("riser_rig"), "--line", "--vary", "gas=1.5:3:3", "--vary",
                    "oil=0.4,1.6", "--json");
  assert_exit(map, 0);
  const json_t *boundary = json_object_get(map.json, "boundary");
  assert_int_equal(json_array_size(boundary), 3);
  for (size_t i = 0; i < 6; i++) {
    char gas[64], oil[64];
    snprintf(gas, sizeof gas, "gas=%.9g", number_at(json_array_get(boundary, i / 2), "x"));
    snprintf(oil, sizeof oil, "oil=%.9g",
             number_at(json_array_get(boundary, i / 2), "y") * (i % 2 ? 1.02 : 0.98));
    outcome beside = RUN(TWOFLUID, "stability", CASE("riser_rig"), "--line", "--set", gas, "--set",
                         oil, "--json");
    assert_ptr_equal(json_object_get(line_of(&beside), "stable"), json_boolean(i % 2));
    outcome_free(&beside);
  }
  outcome_free(&map);
}

enum { MOST_VALUES = 256, MOST_STAGES = 20 };

/* How much a tiny disturbance has grown after many steps of a table. */
static double amplification(const simulation *run, ARKodeButcherTable table, double step) {
  const size_t size = tfm_solver_state_size(run->solver), first = size - 2 * run->cells;
  require(size <= MOST_VALUES && table->stages <= MOST_STAGES, "the test's arrays are too small");
  double rest[MOST_VALUES], state[MOST_VALUES], stage[MOST_VALUES], rates[MOST_STAGES][MOST_VALUES],
      largest = 0;
  uint64_t seed = 1;
  tfm_solver_get_state(run->solver, rest);
  for (size_t i = 0; i < size; i++)
    state[i] = rest[i] + (i >= first ? 1e-11 * (random_unit(&seed) - 0.5) : 0);
  /* Forward Euler's limit is set by a wave that is hardly damped, and that grows as slowly. */
  const int most_steps = table->stages == 1 ? 150000 : 1500;
  for (int steps = 0; steps < most_steps && largest < 1e-7; steps++) {
    for (int row = 0; row <= table->stages; row++) {
      const double *weights = row < table->stages ? table->A[row] : table->b;
      for (size_t i = 0; i < size; i++) {
        stage[i] = state[i];
        for (int k = 0; k < row; k++)
          stage[i] += step * weights[k] * rates[k][i];
      }
      tfm_error error;
      if (row < table->stages)
        assert_succeeds(tfm_solver_rates(run->solver, stage, rates[row], &error), error);
    }
    memcpy(state, stage, size * sizeof *state);
    largest = 0;
    for (size_t i = first; i < size; i++)
      largest = fmax(largest, fabs(state[i] - rest[i]));
  }
  return largest / 1e-11;
}

static void check_limit(const char *path, const tfm_method *method) {
  outcome found =
      RUN(TWOFLUID, "stability", path, "--discrete", "--methods", method->name, "--json");
  assert_exit(found, 0);
  const double step =
      number_at(json_array_get(json_object_get(found.json, "methods"), 0), "largest_stable_step");
  simulation run = simulate(path, "cells=16");
  assert_at_most(amplification(&run, method->explicit_table, 0.98 * step), 100);
  assert_at_least(amplification(&run, method->explicit_table, 1.02 * step), 1e4);
  simulation_free(&run);
  outcome_free(&found);
}

static const char *write_ring(const char *name, double viscosity) {
  char text[512];
  snprintf(
      text, sizeof text,
      "return { geometry = channel { height = 0.1 }, length = 1, cells = 16, ends = 'periodic',\n"
      "  upper = { density = 800 }, lower = { density = 1000, axial_viscosity = %g },\n"
      "  initial = { holdup = 0.4, u_upper = 0.15, u_lower = 0.1 }, time = { stop = 1 } }",
      viscosity);
  return scratch_file(name, text);
}

TEST(each_explicit_method_is_stable_up_to_its_largest_step) {
  const char *damped = write_ring("damped.lua", 0.02);
  tfm_method method;
  int count = 0;
  for (size_t i = 0; tfm_method_at(i, &method); i++, tfm_method_free(&method))
    if (method.kind == TFM_EXPLICIT) check_limit(damped, &method), count++;
  assert_at_least(count, 10);
}

/* On N cells at rest, the fastest wave has the frequency 2 c / ds, and RK4 reaches to sqrt(8). */
TEST(undamped_waves_limit_a_step_as_theory_says) {
  static const char *const counts[] = {"cells=20", "cells=1000"};
  const char *path = write_case("", "ends = 'periodic',");
  const double speed = sqrt(200 * 9.81 / (1000 / 0.05 + 800 / 0.05));
  for (int i = 0; i < 2; i++) {
    outcome found =
        RUN(TWOFLUID, "stability", path, "--discrete", "--methods", "rk4,ssprk3,implicit", "--set",
            counts[i], "--set", "gravity=9.81", "--json");
    assert_exit(found, 0);
    const json_t *methods = json_object_get(found.json, "methods");
    const double frequency = 2 * speed * (i ? 500 : 10);
    assert_near(number_at(json_array_get(methods, 0), "largest_stable_step") * frequency, sqrt(8),
                i ? 0.01 : 1e-6);
    assert_near(number_at(json_array_get(methods, 1), "largest_stable_step") * frequency, sqrt(3),
                i ? 0.01 : 1e-6);
    assert_true(json_is_null(json_object_get(json_array_get(methods, 2), "largest_stable_step")));
    outcome_free(&found);
  }
}

TEST(misuses_are_explained) {
  const char *rig = CASE("riser_rig");
  EXPECT(2, "not both", TWOFLUID, "stability", rig, "--line", "--discrete");
  EXPECT(2, "--methods would be ignored", TWOFLUID, "stability", rig, "--line", "--methods", "rk4");
  EXPECT(2, "is an IMEX method", TWOFLUID, "stability", rig, "--discrete", "--methods", "imex");
  EXPECT(2, "needs an inlet", TWOFLUID, "stability", write_case("", "ends = 'periodic',"),
         "--line");
  EXPECT(2, "add --line", TWOFLUID, "stability", CASE("annulus"));
  EXPECT(2, "needs --vary twice", TWOFLUID, "map", rig, "--line", "--vary", "gas=1,2");
  EXPECT(2, "needs rising numbers", TWOFLUID, "map", rig, "--line", "--vary", "gas=2,1", "--vary",
         "oil=1,2");
  EXPECT(2, "did you mean 'gas'", TWOFLUID, "map", rig, "--line", "--vary", "gass=1,2", "--vary",
         "oil=1,2");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_riser_swings_up_as_its_mode_says),
      long_test(a_gas_lifted_well_heads_as_its_mode_says),
      cmocka_unit_test(the_rightmost_mode_is_lapacks),
      long_test(the_rightmost_mode_is_lapacks_with_heat_and_in_a_network),
      cmocka_unit_test(tengesdals_riser_slugs_where_it_was_seen_to),
      long_test(unstable_steady_flows_are_found_at_low_rates),
      cmocka_unit_test(a_run_says_when_its_steady_start_will_not_last),
      long_test(a_limiters_own_waves_are_no_instability),
      cmocka_unit_test(a_maps_boundary_parts_stable_from_unstable),
      cmocka_unit_test(each_explicit_method_is_stable_up_to_its_largest_step),
      cmocka_unit_test(undamped_waves_limit_a_step_as_theory_says),
      cmocka_unit_test(misuses_are_explained),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
