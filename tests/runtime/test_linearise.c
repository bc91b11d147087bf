/* The linear model of a line, against exact responses and against full runs. */
#include "runtime/studies/linear/reduction.h"
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#include <netcdf.h>
#include <stdio.h>

enum { MOST_STATES = 12 };

/* Of one input and one output. */
typedef struct small_model {
  size_t states;
  double a[MOST_STATES * MOST_STATES], b[MOST_STATES], c[MOST_STATES], d;
} small_model;

static size_t read_variable(const char *folder, const char *name, double *values, size_t most) {
  int file = 0, id = 0, rank = 0, dimensions[3];
  size_t count = 1, length = 0;
  assert_int_equal(nc_open(scratch_path("%s/linear.nc", folder), NC_NOWRITE, &file), NC_NOERR);
  assert_int_equal(nc_inq_varid(file, name, &id), NC_NOERR);
  assert_int_equal(nc_inq_var(file, id, NULL, NULL, &rank, dimensions, NULL), NC_NOERR);
  for (int i = 0; i < rank; i++, count *= length)
    assert_int_equal(nc_inq_dimlen(file, dimensions[i], &length), NC_NOERR);
  require(count <= most, "%s has %zu values", name, count);
  assert_int_equal(nc_get_var_double(file, id, values), NC_NOERR);
  nc_close(file);
  return count;
}

static small_model read_model(const char *folder) {
  small_model model = {0};
  read_variable(folder, "A", model.a, (size_t)MOST_STATES * MOST_STATES);
  read_variable(folder, "C", model.c, MOST_STATES);
  read_variable(folder, "D", &model.d, 1);
  model.states = read_variable(folder, "B", model.b, MOST_STATES);
  return model;
}

/* With u = -gain y, as a pid{} has it. */
static double closed_loop_growth(const small_model *model, double gain) {
  double a[MOST_STATES * MOST_STATES], growth = -INFINITY;
  double complex poles[MOST_STATES];
  const size_t states = model->states;
  for (size_t i = 0; i < states * states; i++)
    a[i] = model->a[i] - gain / (1 + gain * model->d) * model->b[i / states] * model->c[i % states];
  tfm_error error;
  assert_succeeds(tfm_eigenvalues(states, a, poles, &error), error);
  for (size_t i = 0; i < states; i++)
    growth = fmax(growth, creal(poles[i]));
  return growth;
}

/* Of the pressure at the riser's foot in the last 200 s, with a dip of the set point at the start.
 */
static double swing_under(double gain, double setpoint) {
  char text[1024];
  snprintf(text, sizeof text,
           "local case = require 'riser'\n"
           "case.valves.choke.opening = pid { measure = { 'pressure', at = 48 }, gain = %.9g, bias "
           "= 0.25,\n"
           "  setpoint = schedule { { 0, %.9g }, { 5, %.9g }, { 10, %.9g } }, limits = { 0.05, 1 "
           "}, stroke_time = 5 }\n"
           "case.initial, case.time = steady {}, { stop = 1000 }\nreturn case",
           gain, setpoint, setpoint - 2e3, setpoint);
  EXPECT(0, "", TWOFLUID, "run", scratch_file("closed.lua", text), "-o", "closed");
  series pressure = history_column("closed", "probe_1_pressure");
  double least = INFINITY, most = 0;
  for (size_t i = pressure.count - 200; i < pressure.count; i++)
    least = fmin(least, pressure.values[i]), most = fmax(most, pressure.values[i]);
  free(pressure.values);
  return most - least;
}

TEST(a_gain_from_the_reduced_model_steadies_the_riser) {
  char *riser = read_whole_file(CASE("controlled_riser"), NULL);
  EXPECT(0, "", TWOFLUID, "linearise", scratch_file("riser.lua", riser), "--inputs", "opening",
         "--outputs", "probe_1_pressure", "--order", "8", "-o", "open");
  free(riser);
  const small_model model = read_model("open");
  double best = 0, steady = 0;
  read_variable("open", "steady_output", &steady, 1);
  for (int i = -60; i <= 60; i++)
    if (closed_loop_growth(&model, i * 1e-6) < closed_loop_growth(&model, best)) best = i * 1e-6;
  assert_at_least(closed_loop_growth(&model, 0), 0.01);
  assert_at_most(closed_loop_growth(&model, best), 0);
  assert_at_most(swing_under(best, steady), 100);
  assert_at_least(closed_loop_growth(&model, best / 100), 0);
  assert_at_least(swing_under(best / 100, steady), 3e4);
}

/* A laminar liquid of constant density has dp = (32 mu L / D^2 + rho L d/dt) u. */
TEST(a_rigid_column_answers_by_friction_and_inertia) {
  const char *path = scratch_file(
      "column.lua",
      "return { geometry = pipe { diameter = 0.05 }, length = 100, cells = 10, friction = "
      "churchill {},\n"
      "  scheme = { advection = 'limited' },\n"
      "  upper = { density = 800, viscosity = 0.2 }, lower = { density = 900, viscosity = 0.2 },\n"
      "  ends = { left = inflow { superficial_velocity = { upper = 0, lower = 0.01 } }, right = "
      "outflow {} },\n"
      "  initial = steady {}, time = { stop = 1 } }");
  EXPECT(0, "also follows the rate of change", TWOFLUID, "linearise", path, "--inputs",
         "inflow.lower", "--outputs", "inlet_pressure", "-o", "column");
  double frequencies[300], real[300], imaginary[300];
  const size_t count = read_variable("column", "frequency", frequencies, 300);
  read_variable("column", "response_real", real, 300);
  read_variable("column", "response_imaginary", imaginary, 300);
  for (size_t i = 0; i < count; i += 20)
    assert_near(cabs((real[i] + I * imaginary[i]) /
                         (32 * 0.2 * 100 / 0.0025 + I * 900 * 100 * frequencies[i]) -
                     1),
                0, 1e-3);
}

/* Two real poles, of which one grows, and a lightly damped pair. */
static double complex known_response(double frequency) {
  const double complex s = I * frequency;
  return 3 / (s + 0.01) - 20 / (s - 0.3) + 50 * s / (s * s + 0.4 * s + 16) + 0.5;
}

TEST(a_response_of_four_states_is_reduced_to_just_those) {
  enum { COUNT = 200 };
  double frequencies[COUNT], steady = creal(known_response(0)), importance[TFM_HIGHEST_ORDER];
  double complex responses[COUNT], reduced = 0;
  for (int i = 0; i < COUNT; i++)
    responses[i] = known_response(frequencies[i] = 1e-4 * pow(1e6, i / (COUNT - 1.0)));
  tfm_state_space model = {0};
  tfm_error error;
  assert_succeeds(tfm_reduce(&(tfm_response_table){COUNT, 1, 1, frequencies, responses, &steady}, 9,
                             &model, importance, &error),
                  error);
  assert_int_equal(model.states, 4);
  for (int i = 0; i < 5; i++) {
    assert_true(tfm_state_space_response(&model, 0.003 * pow(11, i), &reduced));
    assert_near(cabs(reduced / known_response(0.003 * pow(11, i)) - 1), 0, 1e-7);
  }
  tfm_state_space_release(&model);
}

TEST(steady_gains_are_the_steady_sensitivities) {
  static const char *const cases[][3] = {
      {TEST_CASE("studied_line"), "u_value", "outlet_temperature"},
      {CASE("annulus"), "lift", "liquid_inventory"}};
  for (size_t i = 0; i < 2; i++) {
    outcome linear = RUN(TWOFLUID, "linearise", cases[i][0], "--inputs", cases[i][1], "--outputs",
                         cases[i][2], "--order", "30", "--json");
    outcome steady = RUN(TWOFLUID, "steady", cases[i][0], "--sensitivity", cases[i][1], "--json");
    assert_exit(linear, 0);
    const json_t *channel = json_array_get(json_object_get(linear.json, "channels"), 0);
    assert_near(
        number_at(channel, "steady_gain") /
            number_at(json_object_get(json_object_get(steady.json, "sensitivities"), cases[i][1]),
                      cases[i][2]),
        1, 0.01);
    assert_at_most(number_at(channel, "reduced_error"), 0.01);
    outcome_free(&linear);
    outcome_free(&steady);
  }
}

TEST(misuses_are_explained) {
  const char *rig = CASE("riser_rig");
  EXPECT(2, "needs --inputs", TWOFLUID, "linearise", rig, "--inputs", "gas");
  EXPECT(2, "its signals include inflow.upper", TWOFLUID, "linearise", rig, "--inputs", "air",
         "--outputs", "pressure_drop");
  EXPECT(2, "did you mean 'pressure_drop'", TWOFLUID, "linearise", rig, "--inputs", "gas",
         "--outputs", "pressure_drp");
  EXPECT(2, "give --order", TWOFLUID, "linearise", rig, "--inputs", "gas", "--outputs",
         "pressure_drop", "--set", "cells=800", "--set", "oil=1.6");
  scratch_file("mine/linear.nc", "not twofluid's");
  EXPECT(2, "linear.nc", TWOFLUID, "linearise", rig, "--inputs", "gas", "--outputs",
         "pressure_drop", "-o", "mine");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(a_gain_from_the_reduced_model_steadies_the_riser),
      cmocka_unit_test(a_rigid_column_answers_by_friction_and_inertia),
      cmocka_unit_test(a_response_of_four_states_is_reduced_to_just_those),
      long_test(steady_gains_are_the_steady_sensitivities),
      cmocka_unit_test(misuses_are_explained),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
