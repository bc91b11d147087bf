#include "tests/support/flows.h"

static double first(const json_t *summary, const char *key) {
  return number_at(item_of(summary, "equilibria", 0), key);
}

TEST(the_channel_has_its_known_steady_state) {
  json_t *summary = SUMMARY("steady", flow_case(OIL_AND_WATER_CHANNEL
                                                "friction = churchill { roughness = 0 },\n"
                                                "initial = steady { holdup = 0.4, u_lower = 1 }"));
  assert_int_equal(count_of(summary, "equilibria"), 1);
  assert_near(first(summary, "u_upper"), 1.186720, 5e-7);
  assert_near(first(summary, "pressure_gradient"), -202.5617, 5e-5);
  assert_near(first(summary, "level"), 0.012, 1e-16);
  json_decref(summary);
}

TEST(any_two_values_or_the_drive_give_the_pipe_its_known_steady_state) {
  const char *const cases[] = {
      AIR_AND_WATER_PIPE,
      AIR_AND_WATER_PIPE "initial = steady { holdup = 0.9, u_upper = 8.009823 }",
      AIR_AND_WATER_PIPE "initial = steady { u_lower = 1, u_upper = 8.009823 }",
      AIR_AND_WATER_PIPE "initial = { holdup = 0.9 }, pressure_gradient = -87.87255"};
  for (size_t i = 0; i < 4; i++) {
    json_t *summary = SUMMARY("steady", flow_case(cases[i]));
    assert_int_equal(count_of(summary, "equilibria"), 1);
    assert_near(first(summary, "holdup"), 0.9, 1e-7);
    assert_near(first(summary, "u_lower"), 1, 1e-7);
    assert_near(first(summary, "u_upper"), 8.009823, 5e-7);
    /* The other three start from rounded figures. */
    assert_near(first(summary, "pressure_gradient"), -87.87255, i == 0 ? 5e-6 : 2e-5);
    json_decref(summary);
  }
}

TEST(the_gas_line_has_its_known_steady_states) {
  const char *path = flow_case(
      "geometry = pipe { diameter = 0.146 }, length = 1000, initial = steady {},\n"
      "upper = { density = 1.26, viscosity = 1.8e-5 }, friction = churchill { roughness = 1e-8 },\n"
      "lower = { density = 1003, viscosity = 1.516e-3 },\n"
      "ends = { left = inflow { mass_flow = { upper = param('gas', 0.02), lower = 1 } },\n"
      "         right = outflow { pressure = 0 } }");
  json_t *slow = SUMMARY("steady", path), *fast = SUMMARY("steady", path, "--set", "gas=0.04");
  assert_near(first(slow, "holdup"), 0.501699, 5e-7);
  assert_near(first(slow, "pressure_gradient"), -0.954474, 5e-7);
  assert_near(first(fast, "holdup"), 0.354028, 5e-7);
  assert_near(first(fast, "pressure_gradient"), -1.721859, 5e-7);
  json_t *waves = SUMMARY("stability", path);
  assert_at_most(number_at(item_of(waves, "wave_speeds", 0), "real"), -0.1);
  assert_at_least(number_at(item_of(waves, "wave_speeds", 1), "real"), 0.1);
  json_decref(slow);
  json_decref(fast);
  json_decref(waves);
}

static void check_triple_root(const json_t *owner) {
  assert_int_equal(count_of(owner, "equilibria"), 3);
  assert_near(number_at(item_of(owner, "equilibria", 0), "holdup"), 0.00316964, 5e-9);
  assert_near(number_at(item_of(owner, "equilibria", 1), "holdup"), 0.0423603, 5e-8);
  assert_near(number_at(item_of(owner, "equilibria", 2), "holdup"), 0.437753, 5e-7);
}

TEST(a_rising_pipe_has_three_equilibria) {
  json_t *summary = SUMMARY("steady", flow_case(RISING_PIPE ONE_DEGREE));
  check_triple_root(summary);
  int crossings = 0;
  for (size_t i = 1; i < count_of(summary, "balance"); i++)
    crossings += number_at(item_of(summary, "balance", i - 1), "imbalance") *
                     number_at(item_of(summary, "balance", i), "imbalance") <
                 0;
  assert_int_equal(crossings, 3);
  json_decref(summary);
}

TEST(each_segment_of_a_route_has_its_own_equilibria) {
  json_t *summary =
      SUMMARY("steady", flow_case(RISING_PIPE "profile = { { 0, 1 }, { 10, 0 },\n"
                                              "  { 20, 10 * math.sin(math.rad(1)) } }"));
  assert_int_equal(count_of(summary, "segments"), 2);
  assert_int_equal(count_of(item_of(summary, "segments", 0), "equilibria"), 1);
  check_triple_root(item_of(summary, "segments", 1));
  json_decref(summary);
}

/* Two roots merge at a fold, so the last pair that the search sees shows how fine it looks. */
TEST(a_pair_of_equilibria_is_followed_until_it_merges) {
  opened_flow pipe = open_flow(RISING_PIPE ONE_DEGREE);
  double three = 0.001, one = 0.1;
  for (int i = 0; i < 50; i++) {
    const double middle = (three + one) / 2;
    *(tfm_equilibria_at(&pipe.duct, 10, middle).count == 3 ? &three : &one) = middle;
  }
  const tfm_equilibria last = tfm_equilibria_at(&pipe.duct, 10, three);
  assert_int_equal(last.count, 3);
  assert_between(last.flows[1].holdup / last.flows[0].holdup - 1, 0, 1e-4);
  close_flow(&pipe);
}

TEST(layers_far_thinner_than_a_cell_are_found_at_both_walls) {
  opened_flow pipe = open_flow(AIR_AND_WATER_PIPE);
  const tfm_equilibria film = tfm_equilibria_at(&pipe.duct, 30, 1e-10);
  const tfm_equilibria bubble = tfm_equilibria_at(&pipe.duct, 1e-8, 3);
  assert_int_equal(film.count, 1);
  assert_int_equal(bubble.count, 1);
  assert_between(film.flows[0].holdup, 1e-9, 1e-5);
  assert_between(1 - bubble.flows[0].holdup, 1e-9, 1e-5);
  close_flow(&pipe);
}

/* With constant factors the balance in a channel is a line of arithmetic. */
TEST(a_closure_of_the_user_balances_its_own_stresses) {
  json_t *summary =
      SUMMARY("steady",
              flow_case(OIL_AND_WATER_CHANNEL
                        "friction = closure { wall = function() return 0.005 end,\n"
                        "  interface = function(flow) return 0.02 * flow.holdup end },\n"
                        "inclination = -2, initial = { holdup = 0.5, u_upper = 2, u_lower = 1 }"));
  const double holdup = first(summary, "holdup"), weight = 9.8 * sin(2 * M_PI / 180);
  const double upper = 1 / (1 - holdup), lower = 0.5 / holdup;
  const double drag = 0.01 * holdup * 780 * (upper - lower) * fabs(upper - lower);
  const double gradient = first(summary, "pressure_gradient");
  assert_near(gradient,
              780 * weight - (0.0025 * 780 * upper * upper + drag) / (0.03 * (1 - holdup)), 1e-9);
  assert_near(gradient, 1000 * weight - (0.0025 * 1000 * lower * lower - drag) / (0.03 * holdup),
              1e-9);
  json_decref(summary);
}

TEST(a_case_without_an_equilibrium_is_told_why) {
  const char *rising = flow_case(RISING_PIPE ONE_DEGREE);
  assert_refused_with("drains to the low end", "steady", rising, "--set", "liquid=0", "--set",
                      "gas=0");
  assert_refused_with("every hold-up is an equilibrium", "steady",
                      flow_case(AIR_AND_WATER_PIPE "initial = { holdup = 0.5 }"));
  assert_refused_with(
      "opposite directions", "steady",
      flow_case(AIR_AND_WATER_PIPE "initial = { holdup = 0.5, u_upper = 5, u_lower = -1 }"));
  assert_refused_with("jumps across zero", "steady",
                      flow_case(RISING_PIPE
                                "length = 10, friction = closure {\n"
                                "  wall = function(re) return where(re > 2300, 0.03, 0.001) end,\n"
                                "  interface = function() return 0.01 end }"),
                      "--set", "liquid=0.002");
  assert_refused_with("needs friction", "steady",
                      flow_case(OIL_AND_WATER_CHANNEL "initial = { holdup = 0.5, u_lower = 1 }"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_channel_has_its_known_steady_state),
      cmocka_unit_test(any_two_values_or_the_drive_give_the_pipe_its_known_steady_state),
      cmocka_unit_test(the_gas_line_has_its_known_steady_states),
      cmocka_unit_test(a_rising_pipe_has_three_equilibria),
      cmocka_unit_test(each_segment_of_a_route_has_its_own_equilibria),
      cmocka_unit_test(a_pair_of_equilibria_is_followed_until_it_merges),
      cmocka_unit_test(layers_far_thinner_than_a_cell_are_found_at_both_walls),
      cmocka_unit_test(a_closure_of_the_user_balances_its_own_stresses),
      cmocka_unit_test(a_case_without_an_equilibrium_is_told_why),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
