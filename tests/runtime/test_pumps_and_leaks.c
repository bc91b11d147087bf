/* Pumps, compressors and leaks against their laws. */
#include "tests/support/simulation.h"

#define DEVICES TEST_CASE("devices")

/* Of the curve in devices.lua, at full speed. */
static double head_at(double flow) {
  return flow < 0.01 ? 50 - 600 * flow : 44 - 1800 * (flow - 0.01);
}

TEST(a_pump_meets_its_curve_and_the_affinity_laws) {
  for (int tenths = 3; tenths <= 12; tenths += 3) {
    const double speed = tenths / 10.0;
    simulation run = simulate(DEVICES, "case=pump;speed=%g", speed);
    assert_at_most(finish(&run, 2).energy_budget_error, 1e-6);
    const double flow = trend_of(&run, "lift_mass_flow") / 900,
                 rise = trend_of(&run, "lift_pressure_rise");
    assert_near(rise / (900 * 9.81 * speed * speed * head_at(flow / speed)), 1, 1e-6);
    assert_near(rise / (128 * 0.5 * 100 * flow / (M_PI * 1e-4)), 1, 1e-4);
    assert_near(trend_of(&run, "lift_work") / (rise * flow * 100), 1, 1e-6);
    assert_false(has_warning(&run, "off its curve"));
    simulation_free(&run);
  }
}

TEST(a_pump_beyond_its_rows_warns) {
  simulation run = simulate(DEVICES, "case=pump;ends.left.pressure=9e5");
  finish(&run, 1);
  assert_true(has_warning(&run, "pumps.lift is off its curve"));
  simulation_free(&run);
}

TEST(a_compressor_heats_a_gas_along_its_isentrope) {
  simulation run = simulate(DEVICES, "case=compressor");
  assert_at_most(finish(&run, 1).energy_budget_error, 1e-12);
  const double hot = 300 * pow(3, 8.314462618 / 0.029 / 1000);
  assert_near(trend_of(&run, "pressure_left") / 10e5, 1, 1e-4);
  assert_near(trend_of(&run, "temperature_right") / hot, 1, 1e-4);
  assert_near(trend_of(&run, "stage_work") / (1000 * (hot - 300) * 100), 1, 1e-3);
  simulation_free(&run);
}

TEST(a_check_valve_holds_the_main_when_its_pump_trips) {
  simulation run = simulate(CASE("pump_trip"), "time.stop=40");
  advance(&run, 15);
  const double passed = trend_of(&run, "check_liquid_passed");
  assert_at_most(finish(&run, 1).energy_budget_error, 1e-4);
  assert_near(trend_of(&run, "check_liquid_passed"), passed, 1e-4);
  simulation_free(&run);
}

/* A choked jet passes 2/3 sqrt(2 x_T p density) for each m2. */
TEST(a_gas_line_empties_along_the_choked_exponential) {
  const double rate = 0.84 * pow(0.02 / 0.3, 2) / 200 * 2 / 3 * sqrt(1e5 / 1.2);
  for (int explicit = 0; explicit < 2; explicit ++) {
    simulation run = simulate(DEVICES, "case=vessel%s", explicit ? ";time.method=rk4" : "");
    for (int time = 100; time <= 400; time += 100) {
      assert_at_most(advance(&run, time).mass_error, 1e-12);
      assert_near(trend_of(&run, "pressure_left") / (50e5 * exp(-rate * time)), 1, 2e-3);
    }
    simulation_free(&run);
  }
}

TEST(a_leak_ends_at_the_pressure_outside_and_lets_nothing_in) {
  simulation run = simulate(DEVICES, "case=vessel;time.stop=4000");
  finish(&run, 4);
  assert_near(trend_of(&run, "pressure_left") / 1e5, 1, 1e-3);
  simulation_free(&run);
}

TEST(a_liquid_leaks_by_bernoulli) {
  simulation run = simulate(DEVICES, "case=leaking_line");
  const double drop = named_field(&run, "pressure")[10] - 1e5;
  assert_near(-trend_of(&run, "hole_mass_flow") / (0.84 * M_PI / 4 * 1e-4 * sqrt(2 * 900 * drop)),
              1, 1e-6);
  assert_near(trend_of(&run, "mass_flow_lower_right") - trend_of(&run, "hole_mass_flow"), 10, 1e-8);
  simulation_free(&run);
}

TEST(a_given_pressure_is_the_level_whatever_the_outlet_has) {
  simulation run = simulate(DEVICES, "case=vessel;open=true");
  assert_near(trend_of(&run, "pressure_left") / 50e5, 1, 1e-3);
  simulation_free(&run);
}

TEST(bad_pumps_and_leaks_are_refused_with_their_key) {
  static const char *const refusals[][2] = {
      {"pumps = {p = {at = 1, head = {{0, 9}, {2, 5}, {2, 4}}}},",
       "case.lua:3: pumps.p.head[3] has the flow 2 m3/s after 2 m3/s, so the curve is not a "
       "function"},
      {"pumps = {p = {at = 1, head = {{0, 9}, {2, 10}}}},", "nothing would bound the flow"},
      {"pumps = {p = {at = 1, rise = 1e5, ratio = 2}},", "has several of head, rise and ratio"},
      {"pumps = {p = {at = 1, rise = 1e5, speed = -1}},", "pumps.p.speed is -1"},
      {"pumps = {p = {at = 200, rise = 1e5}},", "pumps.p.at is 200 m, outside"},
      {"sources = {hole = leak{at = 1}},", "sources.hole.bore is missing"},
      {"sources = {hole = leak{at = 1, bore = 0.01, opening = 2}},", "sources.hole.opening is 2"},
  };
  for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++)
    assert_contains(refusal_of(refusals[i][0], OVERRIDES("initial.pressure=1e5")), refusals[i][1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_pump_meets_its_curve_and_the_affinity_laws),
      cmocka_unit_test(a_pump_beyond_its_rows_warns),
      long_test(a_compressor_heats_a_gas_along_its_isentrope),
      long_test(a_check_valve_holds_the_main_when_its_pump_trips),
      cmocka_unit_test(a_gas_line_empties_along_the_choked_exponential),
      cmocka_unit_test(a_leak_ends_at_the_pressure_outside_and_lets_nothing_in),
      long_test(a_liquid_leaks_by_bernoulli),
      long_test(a_given_pressure_is_the_level_whatever_the_outlet_has),
      cmocka_unit_test(bad_pumps_and_leaks_are_refused_with_their_key),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
