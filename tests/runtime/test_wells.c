/* Reservoirs against closed forms, operating points, and wells that nobody designed. */
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#define DEVICES TEST_CASE("devices")
#define GAS_LIFT CASE("gas_lift")

/* Of devices.lua. The laminar drop of a metre, for each kg/s, is 128 mu / (pi D^4 rho). */
static const double WEIGHT = 900 * 9.81, DRAG = 128 * 0.5 / (M_PI * 1e-4 * 900);
static const double WELLHEAD = 10e5, RESERVOIR = 150e5, PRODUCTIVITY = 1e-6, DEPTH = 1000;

/* The root of rate = most - linear p - square p^2, where p is what the well needs at that rate. */
static double rate_of(double most, double linear, double square) {
  const double still = WELLHEAD + WEIGHT * DEPTH, drag = DRAG * DEPTH;
  const double a = square * drag * drag, b = 1 + linear * drag + 2 * square * still * drag,
               c = most - linear * still - square * still * still;
  return 2 * c / (b + sqrt(b * b + 4 * a * c));
}

static void assert_flows_at(const char *overrides, double rate) {
  simulation run = simulate(DEVICES, "%s", overrides);
  for (int at_end = 0; at_end < 2; at_end++) {
    if (at_end) assert_at_most(finish(&run, 4).energy_budget_error, 1e-6);
    assert_near(fabs(trend_of(&run, "mass_flow_lower_right")) / rate, 1, 1e-4);
  }
  simulation_free(&run);
}

TEST(a_well_of_one_fluid_has_the_closed_form_rate) {
  const double linear = rate_of(PRODUCTIVITY * RESERVOIR, PRODUCTIVITY, 0),
               most = PRODUCTIVITY * RESERVOIR / 1.8;
  assert_flows_at("case=well", linear);
  assert_flows_at("case=well;law=vogel",
                  rate_of(most, 0.2 * most / RESERVOIR, 0.8 * most / (RESERVOIR * RESERVOIR)));
}

TEST(so_has_a_mirrored_one_and_one_with_its_own_law) {
  assert_flows_at("case=well;mirrored=true", rate_of(PRODUCTIVITY * RESERVOIR, PRODUCTIVITY, 0));
  assert_flows_at("case=own_law", rate_of(4e-14 * RESERVOIR * RESERVOIR, 0, 4e-14));
}

TEST(a_productivity_may_count_standard_volumes) {
  assert_flows_at("case=well;ends.left.productivity=9.6 Sm3/d/bar",
                  rate_of(PRODUCTIVITY * RESERVOIR, PRODUCTIVITY, 0));
}

TEST(a_reservoir_takes_fluid_back_unless_told_not_to) {
  const char *falling = "case=well;time.stop=200;later=80e5";
  simulation run = simulate(DEVICES, "%s", falling);
  assert_at_most(finish(&run, 4).mass_error, 1e-12);
  assert_near(trend_of(&run, "mass_flow_lower_left") /
                  rate_of(80e5 * PRODUCTIVITY, PRODUCTIVITY, 0),
              1, 1e-3);
  simulation_free(&run);
  run = simulate(DEVICES, "%s;ends.left.backflow=false", falling);
  finish(&run, 4);
  assert_near(trend_of(&run, "mass_flow_lower_left"), 0, 1e-9);
  simulation_free(&run);
}

/* Two linear zones at 125 m and 525 m, of which the upper one may steal from the lower. */
TEST(zones_share_the_flow_and_bring_their_own_tracers) {
  for (int steals = 0; steals < 2; steals++) {
    const double shallow = steals ? 40e5 : 90e5, above = 475 * DRAG, between = 400 * DRAG;
    const double a = 1e6 + above + between, d = 2e6 + above,
                 first = 140e5 - WELLHEAD - 875 * WEIGHT,
                 second = shallow - WELLHEAD - 475 * WEIGHT;
    const double deep_rate = (first * d - second * above) / (a * d - above * above),
                 shallow_rate = (second - above * deep_rate) / d;
    simulation run = simulate(DEVICES, "case=zones;shallow=%g", shallow);
    assert_true((shallow_rate < 0) == steals);
    assert_near(trend_of(&run, "deep_mass_flow"), deep_rate, 0.01);
    assert_near(trend_of(&run, "shallow_mass_flow"), shallow_rate, 0.01);
    assert_near(named_field(&run, "salt")[19],
                steals ? 1 : (deep_rate + 3 * shallow_rate) / (deep_rate + shallow_rate), 2e-3);
    simulation_free(&run);
  }
}

TEST(an_injector_has_the_pressure_that_its_rate_needs) {
  simulation run = simulate(DEVICES, "case=injector");
  finish(&run, 1);
  const double bottom = RESERVOIR + 3 / PRODUCTIVITY;
  assert_near(trend_of(&run, "pressure_right") / bottom, 1, 1e-8);
  assert_near(trend_of(&run, "pressure_left") / (bottom + (3 * DRAG - WEIGHT) * DEPTH), 1, 1e-4);
  simulation_free(&run);
}

TEST(lift_gas_raises_the_oil_rate_and_then_lowers_it) {
  outcome sweep =
      RUN(TWOFLUID, "sweep", GAS_LIFT, "--vary", "lift=0,0.1,0.4,1.6,4.8", "--json", "-o", "lift");
  assert_exit(sweep, 0);
  double oil[5];
  for (size_t i = 0; i < 5; i++)
    oil[i] = number_at(json_array_get(json_object_get(sweep.json, "runs"), i), "mass_flow_lower");
  assert_near(oil[0], 0, 1e-6);
  assert_true(oil[1] > 1 && oil[2] > oil[1] && oil[3] > oil[2] && oil[4] < 0.98 * oil[3]);
  outcome_free(&sweep);
}

TEST(a_dead_well_is_reported_with_its_shut_in_pressures) {
  outcome steady = RUN(TWOFLUID, "steady", GAS_LIFT, "--set", "lift=0", "--json", "-o", "dead");
  assert_exit(steady, 0);
  const json_t *shut_in = json_object_get(json_object_get(steady.json, "well"), "shut_in");
  const double per_metre = 9.81 * 0.75e-5, level = number_at(shut_in, "liquid_elevation");
  assert_true(json_is_true(json_object_get(json_object_get(steady.json, "well"), "dead")));
  assert_near(number_at(shut_in, "sandface_pressure"), 160e5, 1);
  assert_near(number_at(shut_in, "outlet_pressure_over_gas") / 160e5, exp(-2000 * per_metre), 1e-4);
  assert_near(15e5 * exp(-level * per_metre) + 870 * 9.81 * (level + 2000), 160e5, 1e3);
  outcome_free(&steady);
}

/* Slow gas leaves the liquid behind, so the column is too heavy at low rates. */
TEST(a_gassy_well_has_an_unstable_point_below_its_stable_one) {
  const char *const gassy[] = {"lift=0", "ends.left.gas_fraction=0.05"};
  outcome steady = RUN(TWOFLUID, "steady", GAS_LIFT, "--set", gassy[0], "--set", gassy[1], "--json",
                       "-o", "gassy");
  assert_exit(steady, 0);
  const json_t *points = json_object_get(json_object_get(steady.json, "well"), "operating_points");
  assert_int_equal(json_array_size(points), 2);
  assert_true(json_is_false(json_object_get(json_array_get(points, 0), "stable")));
  assert_true(json_is_true(json_object_get(json_array_get(points, 1), "stable")));
  simulation run = simulate(GAS_LIFT, "%s;%s", gassy[0], gassy[1]);
  finish(&run, 1);
  assert_near(trend_of(&run, "mass_flow_lower_right") / 0.95 /
                  number_at(json_array_get(points, 1), "mass_flow"),
              1, 1e-5);
  simulation_free(&run);
  outcome_free(&steady);
}

TEST(random_wells_flow_or_die_and_lose_no_mass) {
  int flowing = 0;
  for (int seed = 1; seed <= 50; seed++) {
    simulation run = simulate(TEST_CASE("random_well"), "seed=%d", seed);
    assert_at_most(finish(&run, 6).mass_error, 1e-10);
    flowing += trend_of(&run, "mass_flow_lower_right") > 1e-3;
    simulation_free(&run);
  }
  assert_between(flowing, 10, 47);
}

TEST(bad_reservoirs_are_refused_with_their_key) {
  static const char *const refusals[][2] = {
      {"pressure = 1e7, law = 'vogel'", "case.lua:3: ends.left.productivity is missing"},
      {"productivity = 1e-6", "ends.left.pressure is missing"},
      {"pressure = -1", "ends.left.pressure is -1"},
      {"pressure = 1e7, at = 1", "ends.left.at would be ignored"},
      {"pressure = 1e7, productivity = '3 m'", "ends.left.productivity"},
      {"productivity = 1, law = function(p) return 1 - p end", "productivity would be ignored"},
      {"pressure = 1e7, tracers = {dye = 1}", "ends.left.tracers.dye names no tracer"},
  };
  for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
    char edit[200];
    snprintf(edit, sizeof edit, "ends = {left = reservoir{%s}, right = outflow{pressure = 1e5}},",
             refusals[i][0]);
    assert_contains(refusal_of(edit, NULL), refusals[i][1]);
  }
  assert_contains(refusal_of("sources = {zone = reservoir{pressure = 1e7, productivity = 1e-6}},",
                             OVERRIDES("initial.pressure=1e5")),
                  "sources.zone.at is missing");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_well_of_one_fluid_has_the_closed_form_rate),
      long_test(so_has_a_mirrored_one_and_one_with_its_own_law),
      cmocka_unit_test(a_productivity_may_count_standard_volumes),
      long_test(a_reservoir_takes_fluid_back_unless_told_not_to),
      cmocka_unit_test(zones_share_the_flow_and_bring_their_own_tracers),
      long_test(an_injector_has_the_pressure_that_its_rate_needs),
      long_test(lift_gas_raises_the_oil_rate_and_then_lowers_it),
      cmocka_unit_test(a_dead_well_is_reported_with_its_shut_in_pressures),
      cmocka_unit_test(a_gassy_well_has_an_unstable_point_below_its_stable_one),
      long_test(random_wells_flow_or_die_and_lose_no_mass),
      cmocka_unit_test(bad_reservoirs_are_refused_with_their_key),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
