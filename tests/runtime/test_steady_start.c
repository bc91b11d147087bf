/* Steady starts over terrain, and the whole line of `steady`. */
#include "tests/support/flows.h"
#include "tests/support/simulation.h"

#include <stdio.h>

#define ROUTE TEST_CASE("random_route")
#define RISER                                                                                      \
  "geometry = pipe { diameter = 0.2 }, cells = 45, length = nil, gravity = 9.81,\n"                \
  "profile = { { 0, 0 }, { 500, -9 }, { 800, 291 }, { 900, 291 } },\n"                             \
  "upper = { density = 10, viscosity = 1.4e-5 }, lower = { density = 760, viscosity = 2e-4 },\n"   \
  "friction = churchill { roughness = 4e-5 }, scheme = { advection = 'limited' },\n"               \
  "initial = steady {}, ends = { right = outflow { pressure = 2e6 }, left = inflow {\n"            \
  "  mass_flow = { upper = param('rate', 1) * 2, lower = param('rate', 1) * 30 } } },\n"
#define AIR_POCKET                                                                                 \
  "geometry = pipe { diameter = 0.25 }, cells = 60,\n"                                             \
  "profile = { { 0, 0 }, { 8, 0 }, { 32, -4 }, { 44, -4 } },\n"                                    \
  "upper = { density = 1.4, viscosity = 1.8e-5 }, lower = { density = 998, viscosity = 1e-3 },\n"  \
  "friction = churchill { roughness = 4e-5 }, scheme = { advection = 'limited' },\n"               \
  "initial = steady {}, ends = { right = outflow { pressure = 1.5e5 },\n"                          \
  "  left = inflow { superficial_velocity = { upper = 0.002, lower = 0.9 } } },\n"

/* The largest change of a hold-up over the first steps, which an unstable flow has not yet grown.
 */
static double first_change(simulation *run) {
  double *start = malloc(run->cells * sizeof(double)), change = 0;
  require(start, "no memory");
  memcpy(start, field_of(run, TFM_HOLDUP), run->cells * sizeof(double));
  assert_succeeds(tfm_solver_advance_by(run->solver, 1e9, 3, &run->error), run->error);
  for (size_t cell = 0; cell < run->cells; cell++)
    change = fmax(change, fabs(field_of(run, TFM_HOLDUP)[cell] - start[cell]));
  free(start);
  return change;
}

TEST(a_riser_starts_at_every_rate_of_a_turn_down) {
  for (int percent = 30; percent <= 100; percent += 5) {
    simulation run = simulate(flow_case(RISER), "rate=%g", percent / 100.0);
    assert_at_most(first_change(&run), 1e-10);
    simulation_free(&run);
  }
}

/* Gives how many of the starts have a steady state. The others must name a place. */
static int count_starts(int routes, int rates, const char *settings) {
  int started = 0, exact = 0;
  for (int trial = 0; trial < routes * rates; trial++) {
    char overrides[128];
    snprintf(overrides, sizeof overrides, "seed=%d;rate=%g;%s", 1 + trial / rates,
             0.1 + 1.4 * (trial % rates) / (rates - 1), settings);
    simulation run = try_simulate(ROUTE, overrides);
    if (run.solver)
      started++, exact += first_change(&run) < 1e-9;
    else
      assert_contains(run.error.message, "does not settle near s = ");
    simulation_free(&run);
  }
  /* An explicit step is part of the state before a stiff valve, and the two do not always agree. */
  assert_at_least(exact, (strstr(settings, "loss") ? 0.9 : 0.99) * started);
  return started;
}

TEST(random_routes_start_or_name_the_place_where_they_cannot) {
  assert_at_least(count_starts(50, 20, "time.method=nil"), 950);
  assert_at_least(count_starts(10, 5, "time.method=implicit"), 47);
  assert_at_least(count_starts(10, 5, "loss=1e4"), 47);
}

TEST(central_advection_starts_over_gentle_terrain_and_is_told_why_not_elsewhere) {
  simulation run = simulate(CASE("hilly_line"), "scheme.advection=central");
  assert_at_most(first_change(&run), 1e-10);
  simulation_free(&run);
  run = try_simulate(ROUTE, "seed=9;scheme.advection=central");
  assert_null(run.solver);
  assert_contains(run.error.message, "scheme.advection = \"limited\"");
  simulation_free(&run);
}

TEST(an_air_pocket_is_named_and_the_advice_works) {
  simulation run = try_simulate(flow_case(AIR_POCKET), "");
  assert_null(run.solver);
  assert_contains(run.error.message, "air pocket");
  assert_contains(run.error.message, "exact = false");
  simulation_free(&run);
  run = simulate(flow_case(AIR_POCKET), "initial.exact=false");
  assert_true(has_warning(&run, "the start is not steady near s = 3"));
  assert_at_most(advance(&run, 5).mass_error, 1e-12);
  simulation_free(&run);
}

TEST(steady_gives_the_whole_line_as_a_run_starts_it) {
  json_t *summary = SUMMARY("steady", flow_case(RISER));
  const json_t *line = json_object_get(summary, "line");
  simulation run = simulate(flow_case(RISER), "rate=1");
  const double drop = trend_of(&run, "pressure_drop");
  assert_near(number_at(line, "pressure_drop"), drop, 1e-9 * drop);
  assert_near(number_at(line, "inlet_pressure"), 2e6 + drop, 1e-9 * drop);
  assert_near(number_at(line, "liquid_inventory"), trend_of(&run, "liquid_inventory"), 1e-9);
  /* The inlet's stretch is well-posed, and the riser is not. */
  assert_true(json_is_true(json_object_get(item_of(summary, "equilibria", 0), "well_posed")));
  assert_true(json_is_false(json_object_get(summary, "well_posed")));
  assert_between(number_at(line, "ill_posed_place"), 500, 820);
  simulation_free(&run);
  json_decref(summary);
}

TEST(a_straight_line_drops_by_its_gradient_whichever_way_it_flows) {
  json_t *summary = SUMMARY("steady", flow_case(RISING_PIPE "length = 10,"), "--set", "gas=3",
                            "--set", "liquid=0.02");
  const json_t *line = json_object_get(summary, "line"), *flow = item_of(summary, "equilibria", 0);
  assert_near(number_at(line, "pressure_drop"), -10 * number_at(flow, "pressure_gradient"), 1e-8);
  assert_near(number_at(line, "liquid_inventory"), 10 * M_PI / 4 * 0.01 * number_at(flow, "holdup"),
              1e-12);
  assert_true(json_is_true(json_object_get(summary, "well_posed")));
  json_t *mirrored = SUMMARY(
      "steady", flow_case(RISING_PIPE "length = 10, ends = { left = outflow "
                                      "{ pressure = 0 }, right = inflow { superficial_velocity = "
                                      "{ upper = 3, lower = 0.02 } } },"));
  assert_near(number_at(json_object_get(mirrored, "line"), "pressure_drop"),
              number_at(line, "pressure_drop"), 1e-8);
  json_decref(summary);
  json_decref(mirrored);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_riser_starts_at_every_rate_of_a_turn_down),
      long_test(random_routes_start_or_name_the_place_where_they_cannot),
      cmocka_unit_test(central_advection_starts_over_gentle_terrain_and_is_told_why_not_elsewhere),
      cmocka_unit_test(an_air_pocket_is_named_and_the_advice_works),
      cmocka_unit_test(steady_gives_the_whole_line_as_a_run_starts_it),
      long_test(a_straight_line_drops_by_its_gradient_whichever_way_it_flows),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
