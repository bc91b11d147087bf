/* The compressible model's energy, and its waves against exact values. */
#include "tests/support/flows.h"
#include "tests/support/simulation.h"

#define SEALED TEST_CASE("sealed")

TEST(a_closed_pipe_keeps_its_energy_with_a_linear_and_a_polytropic_law) {
  const char *laws[] = {"law=linear;time.step=1e-4", "law=linear;ring=300;time.step=1e-5",
                        "law=polytropic;time.step=1e-4"};
  for (size_t i = 0; i < 3; i++) {
    simulation run = simulate(SEALED, "%s", laws[i]);
    const double before = advance(&run, 0).energy;
    double kinetic = 0, drift = 0;
    for (int output = 1; output <= 10; output++) {
      const tfm_diagnostics now = advance(&run, 0.04 * output);
      kinetic = fmax(kinetic, now.kinetic_energy);
      drift = fmax(drift, fabs(now.energy - before));
      assert_at_most(now.mass_error, 1e-13);
    }
    assert_at_most(drift / kinetic, 1e-9);
    simulation_free(&run);
  }
}

TEST(the_holdup_tends_to_the_incompressible_one_with_the_square_of_the_sound_speed) {
  simulation rigid = simulate(SEALED, "speed=0;time.step=1e-4");
  advance(&rigid, 1);
  double differences[2];
  for (int i = 0; i < 2; i++) {
    simulation run = simulate(SEALED, "speed=%d;time.step=1e-4", 30 << i);
    advance(&run, 1);
    differences[i] = largest_difference(&run, &rigid, TFM_HOLDUP);
    simulation_free(&run);
  }
  assert_near(differences[0] / differences[1], 4, 0.01);
  simulation_free(&rigid);
}

/* From the times at which a value rises through a level, over as many periods as there are. */
static double period_of(simulation *run, double (*value)(simulation *), double level, double from,
                        double every) {
  double first = NAN, last = NAN, before = NAN;
  int rises = 0;
  for (int i = 0; from + i * every < run->setup->time.stop; i++) {
    advance(run, from + i * every);
    const double now = value(run) - level;
    if (before < 0 && now >= 0) {
      last = from + every * (i - now / (now - before));
      if (rises++ == 0) first = last;
    }
    before = now;
  }
  assert_at_least(rises, 2);
  return (last - first) / (rises - 1);
}

static double right_pressure(simulation *run) {
  return trend_of(run, "pressure_right");
}

TEST(sound_has_the_stratified_speed_in_a_run_and_among_the_modes) {
  const double speed = sqrt((0.5 / 780 + 0.5 / 1000) / (0.5 / (780 * 900) + 0.5 / (1000 * 3600)));
  simulation run = simulate(SEALED, "hump=0;ring=10;cells=100;time.stop=0.5");
  assert_near(4 / period_of(&run, right_pressure, 1e5, 0, 1e-3) / speed, 1, 1e-3);
  simulation_free(&run);

  json_t *summary = SUMMARY("stability", SEALED, "--set", "hump=0");
  assert_string_equal(text_at(item_of(summary, "modes", 3), "mode"), "forward_sound");
  assert_near(number_at(item_of(summary, "modes", 3), "phase_speed") / speed, 1, 1e-3);
  assert_near(number_at(item_of(summary, "modes", 2), "phase_speed") / speed, -1, 1e-3);
  json_decref(summary);
}

static double before_valve(simulation *run) {
  return field_of(run, TFM_PRESSURE)[199];
}

TEST(a_valve_that_shuts_makes_joukowskys_surge) {
  simulation run = simulate(CASE("valve_closure"), "time.stop=8");
  advance(&run, 1.5);
  assert_near((before_valve(&run) - 1e6) / (1000 * 1200 * 0.5), 1, 0.01);
  assert_near(period_of(&run, before_valve, 1e6, 3, 0.01) / (4 * 1000 / 1200.), 1, 0.01);
  simulation_free(&run);
}

TEST(a_column_bounces_on_an_air_pocket_as_a_rigid_one_would) {
  simulation run = simulate(CASE("air_pocket"), "step=1000;time.stop=18");
  const double pressure = trend_of(&run, "pressure_right") + 1000;
  const double pocket = 110 - trend_of(&run, "liquid_inventory") / (M_PI * 0.01);
  const double spring = 1.4 * pressure / (1000 * pocket) + 9.81 * sin(M_PI / 18);
  advance(&run, 0.9);
  assert_at_most(fabs(field_of(&run, TFM_U_LOWER)[50]), 1e-6);
  assert_near(period_of(&run, right_pressure, pressure, 1, 0.05) /
                  (2 * M_PI * sqrt((110 - pocket) / spring)),
              1, 0.02);
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_closed_pipe_keeps_its_energy_with_a_linear_and_a_polytropic_law),
      cmocka_unit_test(
          the_holdup_tends_to_the_incompressible_one_with_the_square_of_the_sound_speed),
      cmocka_unit_test(sound_has_the_stratified_speed_in_a_run_and_among_the_modes),
      cmocka_unit_test(a_valve_that_shuts_makes_joukowskys_surge),
      long_test(a_column_bounces_on_an_air_pocket_as_a_rigid_one_would),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
