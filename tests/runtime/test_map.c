#include "tests/support/flows.h"

static tfm_flow flow_of(const json_t *point) {
  return (tfm_flow){number_at(point, "holdup"), number_at(point, "superficial_upper"),
                    number_at(point, "superficial_lower")};
}

/* Counts where a limit crosses this gas rate, and gives the greatest liquid rate among them. */
static int crossings(const json_t *map, const char *limit, double upper, double *lower) {
  int count = 0;
  *lower = 0;
  for (size_t i = 0; i < count_of(map, limit); i++) {
    const tfm_flow flow = flow_of(item_of(map, limit, i));
    if (flow.superficial_upper != upper) continue;
    count++;
    *lower = fmax(*lower, flow.superficial_lower);
  }
  return count;
}

static double limit_at(const json_t *map, const char *limit, double upper) {
  double lower = 0;
  require(crossings(map, limit, upper, &lower) > 0, "no %s at %g m/s", limit, upper);
  return lower;
}

TEST(the_pipe_has_its_known_limits) {
  json_t *map = SUMMARY("map", flow_case(AIR_AND_WATER_PIPE), "--wavenumber", "6.283185307");
  assert_near(limit_at(map, "viscous_limit", 1), 0.1727, 5e-5);
  assert_near(limit_at(map, "viscous_limit", 5), 0.1883, 5e-5);
  assert_near(limit_at(map, "viscous_limit", 10), 0.1469, 5e-5);
  assert_near(limit_at(map, "inviscid_limit", 1), 1.095, 5e-4);
  /* Quoted as 0.820, which is 0.8195 rounded again. This is from the pipe's exact formulas. */
  assert_near(limit_at(map, "inviscid_limit", 5), 0.8194871215, 1e-9);
  assert_near(limit_at(map, "inviscid_limit", 10), 0.582, 5e-4);
  const json_t *point = json_object_get(map, "operating_point");
  assert_near(number_at(point, "superficial_upper"), 0.8009823, 5e-8);
  assert_near(number_at(point, "superficial_lower"), 0.9, 1e-15);
  json_decref(map);
}

/* In logarithms; negative off the map. */
static double distance_to_edge(const json_t *map, const char *key, double velocity) {
  const json_t *range = json_object_get(map, "range");
  return fmin(log(velocity / json_number_value(item_of(range, key, 0))),
              log(json_number_value(item_of(range, key, 1)) / velocity));
}

/* A viscous limit may also end where its stable band closes, on the inviscid limit. */
static void check_curves(const json_t *map, const char *limit, const tfm_duct *duct) {
  const size_t count = count_of(map, limit);
  assert_at_least((double)count, 20);
  for (size_t i = 0; i < count; i++) {
    const json_t *point = item_of(map, limit, i);
    const json_t *before = item_of(map, limit, (i + count - 1) % count);
    const json_t *after = item_of(map, limit, (i + 1) % count);
    const bool starts = i == 0 || number_at(before, "branch") != number_at(point, "branch");
    const bool ends = i + 1 == count || number_at(after, "branch") != number_at(point, "branch");
    const tfm_flow flow = flow_of(point);
    const double upper = flow.superficial_upper, lower = flow.superficial_lower;
    const double inside = fmin(distance_to_edge(map, "superficial_upper", upper),
                               distance_to_edge(map, "superficial_lower", lower));
    const double slip = fabs(tfm_u_upper(flow) - tfm_u_lower(flow));
    const bool closes = strcmp(limit, "viscous_limit") == 0 &&
                        fabs(slip / tfm_linearise(duct, flow).critical_slip - 1) < 1e-6;
    require(inside >= 0 && (inside < 1e-6 || closes || !(starts || ends)), "point at %g, %g", upper,
            lower);
    const double gap = hypot(log(upper / flow_of(before).superficial_upper),
                             log(lower / flow_of(before).superficial_lower));
    require(starts || gap < 0.1, "a gap of %g at %g, %g", gap, upper, lower);
  }
}

TEST(limits_are_dense_and_have_no_loose_ends) {
  opened_flow pipe = open_flow(RISING_PIPE ONE_DEGREE);
  const char *path = flow_case(RISING_PIPE ONE_DEGREE);
  json_t *maps[] = {
      SUMMARY("map", path), SUMMARY("map", path, "--set", "degrees=0.1"),
      SUMMARY("map", path, "--set", "degrees=-10", "--upper", "0.7:30", "--lower", "0.002:9")};
  for (size_t i = 0; i < 3; i++) {
    pipe.duct.slope = sin(number_at(maps[i], "inclination") * M_PI / 180);
    check_curves(maps[i], "viscous_limit", &pipe.duct);
    check_curves(maps[i], "inviscid_limit", &pipe.duct);
    json_decref(maps[i]);
  }
  close_flow(&pipe);
}

static bool waves_grow(const tfm_duct *duct, tfm_flow flow) {
  tfm_mode modes[2];
  tfm_modes(duct, flow, 1, modes);
  return fmin(cimag(modes[0].omega), cimag(modes[1].omega)) < 0;
}

/* By brute force, from the modes themselves, over every equilibrium at one gas rate. */
static int changes_of_stability(const tfm_duct *duct, double upper) {
  int changes = 0;
  bool grew = false, was_inside = false;
  tfm_flow flow = {.superficial_upper = upper};
  for (int i = 0; i <= 8000; i++) {
    flow.holdup = tfm_holdup_of_logit(-12 + 0.003 * i);
    flow.superficial_lower = tfm_balancing_flux(duct, flow.holdup, upper, flow.superficial_lower);
    const bool inside = flow.superficial_lower > 0.0001 && flow.superficial_lower < 10;
    const bool grows = waves_grow(duct, flow);
    changes += inside && was_inside && grows != grew;
    grew = grows, was_inside = inside;
  }
  return changes;
}

TEST(a_folded_map_follows_the_limits_through_several_equilibria) {
  opened_flow pipe = open_flow(RISING_PIPE ONE_DEGREE);
  json_t *map = SUMMARY("map", flow_case(RISING_PIPE ONE_DEGREE), "--lower", "0.0001:10");
  int on_a_fold = 0;
  for (size_t i = 0; i < count_of(map, "inviscid_limit"); i++) {
    const tfm_flow flow = flow_of(item_of(map, "inviscid_limit", i));
    const tfm_equilibria found =
        tfm_equilibria_at(&pipe.duct, flow.superficial_upper, flow.superficial_lower);
    double nearest = 1;
    for (size_t k = 0; k < found.count; k++)
      nearest = fmin(nearest, fabs(found.flows[k].holdup - flow.holdup));
    const double slip = fabs(tfm_u_upper(flow) - tfm_u_lower(flow));
    require(nearest < 1e-9, "point %zu is no equilibrium", i);
    require(fabs(slip / tfm_linearise(&pipe.duct, flow).critical_slip - 1) < 1e-8,
            "point %zu is not at the critical slip", i);
    on_a_fold += found.count == 3;
  }
  assert_at_least(on_a_fold, 10);

  const double gas_rates[] = {0.1, 1, 5, 8, 10, 12, 15, 20};
  int total = 0;
  for (size_t i = 0; i < sizeof gas_rates / sizeof *gas_rates; i++) {
    double lower = 0;
    const int count = crossings(map, "viscous_limit", gas_rates[i], &lower);
    assert_int_equal(count, changes_of_stability(&pipe.duct, gas_rates[i]));
    total += count;
  }
  assert_at_least(total, 2);
  json_decref(map);
  close_flow(&pipe);
}

TEST(a_flow_from_the_right_sees_the_slope_reversed) {
  json_t *rightwards = SUMMARY("map", flow_case(RISING_PIPE ONE_DEGREE));
  json_t *leftwards = SUMMARY(
      "map", flow_case(RISING_PIPE "length = 10, inclination = -1,\n"
                                   "ends = { left = outflow { pressure = 0 }, right = inflow {\n"
                                   "  superficial_velocity = { upper = 10, lower = 0.001 } } }"));
  assert_near(number_at(leftwards, "inclination"), 1, 1e-12);
  assert_near(limit_at(leftwards, "inviscid_limit", 20), limit_at(rightwards, "inviscid_limit", 20),
              1e-10);
  json_decref(rightwards);
  json_decref(leftwards);
}

TEST(a_map_needs_friction_and_rising_ranges) {
  assert_refused_with("needs friction", "map",
                      flow_case(OIL_AND_WATER_CHANNEL "initial = { holdup = 0.5 }"));
  const char *path = flow_case(AIR_AND_WATER_PIPE);
  assert_refused_with("FROM below TO", "map", path, "--upper", "5:1");
  assert_refused_with("must lie between", "map", path, "--lower", "0:1");
  assert_refused_with("not a range", "map", path, "--wavenumber", "1:5:3");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_pipe_has_its_known_limits),
      long_test(limits_are_dense_and_have_no_loose_ends),
      long_test(a_folded_map_follows_the_limits_through_several_equilibria),
      long_test(a_flow_from_the_right_sees_the_slope_reversed),
      cmocka_unit_test(a_map_needs_friction_and_rising_ranges),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
