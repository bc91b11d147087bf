/* Controllers against their formula, and on flows that need them. */
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#define DEVICES TEST_CASE("devices")
#define RISER CASE("controlled_riser")
#define OUTPUT "left_mass_flow_upper_output"

/* The case open_loop measures the time, so its error is 20 - t. */
static double error_integral(double time) {
  return 20 * time - time * time / 2;
}

static double output_at(simulation *run, double time) {
  advance(run, time);
  return trend_of(run, OUTPUT);
}

TEST(a_pid_gives_its_formula) {
  simulation run = simulate(DEVICES, "case=open_loop");
  for (int time = 5; time <= 45; time += 10) {
    assert_near(output_at(&run, time), 3 + 0.05 * (20 - time + error_integral(time) / 10 - 2),
                2e-3);
    assert_near(trend_of(&run, "mass_flow_upper_left"), trend_of(&run, OUTPUT), 1e-12);
  }
  simulation_free(&run);
}

/* With a wound-up integral it would stay on the limit until t = 28 s. */
TEST(it_leaves_a_limit_without_wind_up_and_warns_of_staying_on_one) {
  simulation run = simulate(DEVICES, "case=open_loop;most=3.3");
  assert_near(output_at(&run, 10), 3.3, 1e-6);
  assert_at_most(output_at(&run, 20), 3.25);
  assert_false(has_warning(&run, "on its limit"));
  assert_near(output_at(&run, 100), 0, 1e-9);
  assert_true(has_warning(&run, "ends.left.mass_flow.upper has been on its limit of 0"));
  simulation_free(&run);
}

TEST(it_starts_without_a_bump) {
  simulation run = simulate(DEVICES, "case=open_loop;start=5");
  assert_near(output_at(&run, 5), 3, 1e-9);
  for (int time = 6; time < 30; time += 10)
    assert_near(output_at(&run, time),
                3 + 0.05 * (5 - time + (error_integral(time) - error_integral(5)) / 10), 2e-3);
  simulation_free(&run);
}

TEST(a_stroke_bounds_its_speed) {
  simulation run = simulate(DEVICES, "case=open_loop;most=10;stroke=100");
  assert_near(output_at(&run, 4), 3 + 4 * 0.1, 1e-3);
  simulation_free(&run);
}

TEST(a_steady_start_is_on_the_set_point_or_on_a_limit) {
  simulation run = simulate(DEVICES, "case=governed;time.stop=200");
  assert_near(trend_of(&run, "pressure_drop") / 1e4, 1, 1e-8);
  advance(&run, 49);
  assert_near(trend_of(&run, "pressure_drop") / 1e4, 1, 1e-6);
  finish(&run, 1);
  assert_near(trend_of(&run, "pressure_drop") / 1.5e4, 1, 1e-3);
  simulation_free(&run);
  run = simulate(DEVICES, "case=governed;ends.left.mass_flow.upper.setpoint=9e5");
  assert_near(trend_of(&run, OUTPUT), 30, 1e-9);
  simulation_free(&run);
}

TEST(controllers_nest_and_a_law_reads_several_measures) {
  simulation run = simulate(DEVICES, "case=cascade");
  const double *pressure = named_field(&run, "pressure");
  assert_near((pressure[5] + pressure[6]) / 2 / 3e5, 1, 1e-8);
  assert_near(trend_of(&run, "lift_mass_flow") / trend_of(&run, "lift_speed_setpoint"), 1, 1e-8);
  finish(&run, 1);
  pressure = named_field(&run, "pressure");
  assert_near(trend_of(&run, "relief_opening_output"),
              0.7 * trend_of(&run, "lift_speed") + ((pressure[7] + pressure[8]) / 2 - 2.5e5) / 1e6,
              1e-4);
  simulation_free(&run);
}

static double swing_of_foot(simulation *run) {
  double least = INFINITY, most = 0;
  for (int time = 2100; time <= 2400; time++) {
    advance(run, time);
    least = fmin(least, trend_of(run, "choke_opening_measurement"));
    most = fmax(most, trend_of(run, "choke_opening_measurement"));
  }
  return (most - least) / most;
}

TEST(a_controller_steadies_a_riser_at_an_opening_at_which_it_slugs) {
  simulation held = simulate(RISER, "start=600");
  assert_at_most(swing_of_foot(&held), 0.01);
  assert_near(trend_of(&held, "choke_opening_measurement") / 1.9e5, 1, 0.01);
  simulation loose = simulate(RISER, "start=1e6;opening=%.9g", trend_of(&held, "choke_opening"));
  assert_between(swing_of_foot(&loose), 0.1, 1);
  simulation_free(&held);
  simulation_free(&loose);
}

TEST(a_resumed_run_is_the_unbroken_one_bit_for_bit) {
  EXPECT(0, "", TWOFLUID, "run", RISER, "-o", "whole", "--set", "time.stop=700");
  EXPECT(0, "", TWOFLUID, "run", RISER, "-o", "parts", "--set", "time.stop=650");
  EXPECT(0, "", TWOFLUID, "run", RISER, "-o", "parts", "--resume", "--set", "time.stop=700");
  assert_same_file("whole", "parts", "history.csv");
}

static const char *case_with_speed(const char *signal) {
  char edit[300];
  snprintf(edit, sizeof edit, "pumps = {lift = {at = 1, rise = 100, speed = %s}},", signal);
  return write_case("", edit);
}

TEST(bad_controllers_are_refused_with_their_place_and_cause) {
  static const char *const refusals[][2] = {
      {"pid{measure='lift_speed',setpoint=1,gain=1}", "That is a loop with no state in it"},
      {"feedback{measure={'lift_speed_output'},law=function(t,x) return x end}", "no state in it"},
      {"pid{measure={'pressure',at=500},setpoint=1,gain=1}", "speed.measure.at is 500 m, outside"},
      {"pid{measure='pressure_left',setpoint='3 m',gain=1}", "pumps.lift.speed.setpoint"},
      {"pid{measure='time',setpoint=1,gain=1,limits={2,1}}", "the first must be the smaller"},
      {"pid{measure='time',setpoint=1,gain=1,limits={-1,1}}", "pumps.lift.speed.limits.least"},
      {"pid{measure='time',setpoint=1,gain=1,stroke_time=3}", "give limits"},
      {"pid{measure='time',setpoint=1,gain=1,bias=3,limits={0,1}}", "bias is 3, outside"},
  };
  for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
    const char *path = case_with_speed(refusals[i][0]);
    assert_contains(refusal_of_file(path, OVERRIDES("initial.pressure=1e5")), refusals[i][1]);
  }
}

TEST(a_measure_that_names_nothing_is_refused) {
  static const char *const refusals[][2] = {
      {"'pressure_top'", "has no trend 'pressure_top'"},
      {"'pressure'", "'pressure' is a field, which needs a place"},
      {"{'pressur',at=1}", "has no field 'pressur'"},
  };
  for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
    char signal[200];
    snprintf(signal, sizeof signal, "pid{measure = %s, setpoint = 1, gain = 1}", refusals[i][0]);
    outcome refused =
        RUN(TWOFLUID, "check", case_with_speed(signal), "--set", "initial.pressure=1e5");
    assert_exit(refused, 2);
    assert_contains(refused.err, "case.lua:3: pumps.lift.speed.measure");
    assert_contains(refused.err, refusals[i][1]);
    outcome_free(&refused);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_pid_gives_its_formula),
      cmocka_unit_test(it_leaves_a_limit_without_wind_up_and_warns_of_staying_on_one),
      long_test(it_starts_without_a_bump),
      long_test(a_stroke_bounds_its_speed),
      cmocka_unit_test(a_steady_start_is_on_the_set_point_or_on_a_limit),
      long_test(controllers_nest_and_a_law_reads_several_measures),
      long_test(a_controller_steadies_a_riser_at_an_opening_at_which_it_slugs),
      long_test(a_resumed_run_is_the_unbroken_one_bit_for_bit),
      cmocka_unit_test(bad_controllers_are_refused_with_their_place_and_cause),
      cmocka_unit_test(a_measure_that_names_nothing_is_refused),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
