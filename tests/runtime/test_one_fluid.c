/* A duct that one fluid fills, in both models. */
#include "tests/support/flows.h"
#include "tests/support/simulation.h"

#define MAIN TEST_CASE("water_main")

/* Churchill's (1977) Darcy factor. */
static double darcy_factor(double reynolds, double relative_roughness) {
  const double a = pow(-2.457 * log(pow(7 / reynolds, 0.9) + 0.27 * relative_roughness), 16);
  return 8 * pow(pow(8 / reynolds, 12) + pow(a + pow(37530 / reynolds, 16), -1.5), 1.0 / 12);
}

static double drop_of_main(void) {
  return darcy_factor(3e5, 5e-5 / 0.3) * 1000 / 0.3 * 1000 / 2;
}

TEST(a_pump_starts_into_a_full_pipe_and_a_steady_start_is_there_already) {
  const char *const trials[] = {"pump=start", "pump=start;sound=false", "pump=held",
                                "pump=held;sound=false"};
  for (size_t i = 0; i < 4; i++) {
    simulation run = simulate(MAIN, "%s", trials[i]);
    if (strstr(trials[i], "start")) finish(&run, 10);
    assert_near(trend_of(&run, "pressure_drop") / drop_of_main(), 1, 1e-3);
    assert_near(named_field(&run, "holdup")[25], 1, 1e-9);
    simulation_free(&run);
  }
}

/* Joukowsky's rise is the density times the speed of sound times the speed that is lost. */
TEST(a_pump_trip_hammers_with_the_default_method) {
  simulation run = simulate(MAIN, "pump=trip;outlet=20e5;cells=100");
  const double before = trend_of(&run, "pressure_left");
  advance(&run, 1.5);
  assert_near((before - trend_of(&run, "pressure_left")) / 1.2e6, 1, 0.015);
  double peak = 0;
  for (int frame = 16; frame < 100; frame++) {
    advance(&run, frame / 10.0);
    peak = fmax(peak, trend_of(&run, "pressure_left"));
  }
  assert_between(peak - 20e5, 1.2e6 - 2 * drop_of_main(), 1.2e6);
  assert_false(has_warning(&run, "would part"));
  simulation_free(&run);
}

TEST(a_liquid_that_would_need_a_pressure_below_zero_warns) {
  const char *const models[] = {"true", "false"};
  for (size_t i = 0; i < 2; i++) {
    simulation run = simulate(MAIN, "pump=trip;sound=%s", models[i]);
    advance(&run, 3);
    assert_true(has_warning(&run, "would part"));
    simulation_free(&run);
  }
}

#define PIPE_WITH_ROWS                                                                             \
  RISING_PIPE "length = 10, scheme = { advection = 'limited' },\n"                                 \
              "friction = churchill { roughness = param('rough', 5e-5) },\n"

TEST(rows_of_one_fluid_are_solved_and_fitted) {
  char table[256];
  const double water = -darcy_factor(998 * 2 * 0.1 / 1e-3, 2e-3) / 0.1 * 998 * 4 / 2;
  const double air = -darcy_factor(1.2 * 10 * 0.1 / 1.8e-5, 2e-3) / 0.1 * 1.2 * 100 / 2;
  snprintf(table, sizeof table,
           "gas,liquid,measured.pressure_gradient\n0,2,%.17g\n10,0,%.17g\n"
           "10,-3,-1\n",
           water, air);
  const char *path = scratch_file("rows.csv", table), *pipe = flow_case(PIPE_WITH_ROWS);
  json_t *fit = SUMMARY("fit", pipe, "--rows", path, "--free", "rough");
  assert_near(number_at(json_object_get(json_object_get(fit, "parameters"), "rough"), "value"),
              2e-4, 1e-7);
  assert_near(number_at(item_of(fit, "rows", 0), "holdup"), 1, 0);
  assert_near(number_at(item_of(fit, "rows", 1), "holdup"), 0, 0);
  assert_near(number_at(fit, "left_out"), 1, 0);
  json_decref(fit);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_pump_starts_into_a_full_pipe_and_a_steady_start_is_there_already),
      cmocka_unit_test(a_pump_trip_hammers_with_the_default_method),
      cmocka_unit_test(a_liquid_that_would_need_a_pressure_below_zero_warns),
      cmocka_unit_test(rows_of_one_fluid_are_solved_and_fitted),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
