/* The field's standard benchmarks, manufactured solutions, and the terms that they need. */
#include "tests/support/flows.h"
#include "tests/support/simulation.h"

#include <stdio.h>

#define MADE_UP TEST_CASE("made_up")

static const char *const FIELDS[] = {"holdup", "u_upper", "u_lower", "pressure"};

static double of_level(const json_t *summary, size_t level, const char *key, const char *field) {
  return number_at(json_object_get(item_of(summary, "levels", level), key), field);
}

/* A limited scheme smears a contact over N^(1/3) cells, so it converges in L1 with order 2/3. */
TEST(the_faucet_converges_with_real_air) {
  json_t *summary = SUMMARY("converge", CASE("faucet_air"), "--in", "space", "--cells",
                            "100,200,400,800,1600", "--norm", "l1");
  for (size_t level = 1; level < 5; level++)
    assert_near(of_level(summary, level, "orders", "holdup"), 2. / 3, 0.1);
  assert_at_most(of_level(summary, 4, "errors", "holdup"), 2e-3);
  assert_int_equal(count_of(summary, "warnings"), 0);
  json_decref(summary);
}

TEST(without_the_interface_pressure_the_faucet_is_told_to_take_it) {
  simulation run = simulate(CASE("faucet_air"), "interface_pressure=0;cells=50");
  assert_true(finish(&run, 1).ill_posed);
  assert_true(has_warning(&run, "interface_pressure = 1.2"));
  simulation_free(&run);
}

TEST(toumis_shock_tube_converges) {
  json_t *summary = SUMMARY("converge", CASE("toumi"), "--in", "space", "--cells",
                            "100,200,400,800", "--norm", "l1");
  for (size_t i = 0; i < 4; i++)
    assert_between(of_level(summary, 2, "orders", FIELDS[i]), 0.7, 1.3);
  assert_int_equal(count_of(summary, "warnings"), 0);
  json_decref(summary);
}

static void assert_swings_on(const char *overrides) {
  const double speed = 2.1, period = 2 * M_PI / sqrt(2 * 9.81 * 999 / 1001 / 10);
  simulation run = simulate(CASE("manometer"), "%s", overrides);
  double fastest = 0, last_swing = 0;
  for (int frame = 1; frame <= 400; frame++) {
    advance(&run, 0.05 * frame);
    const double *holdup = named_field(&run, "holdup");
    const double *upper = named_field(&run, "u_upper"), *lower = named_field(&run, "u_lower");
    for (size_t face = 1; face < run.cells; face++) {
      const double mean = (holdup[face - 1] + holdup[face]) / 2;
      fastest =
          fmax(fastest, fmax(fabs(upper[face]) * (mean < 0.99), fabs(lower[face]) * (mean > 0.01)));
    }
    if (0.05 * frame > 20 - period / 2) last_swing = fmax(last_swing, fabs(lower[run.cells / 2]));
  }
  assert_at_most(fastest, 2 * speed);
  assert_between(last_swing, 0.95 * speed, 1.01 * speed);
  simulation_free(&run);
}

TEST(the_manometer_keeps_its_swing_and_has_no_jets) {
  assert_swings_on("cells=100");
}

TEST(it_does_so_with_a_compressible_gas_too) {
  char *text = read_whole_file(CASE("manometer"), NULL), *edited = NULL;
  require(asprintf(&edited,
                   "local case = (function() %s end)()\n"
                   "case.upper.density = ideal_gas { density = 1, pressure = 1e5 }\nreturn case",
                   text) > 0,
          "no memory");
  json_t *summary = SUMMARY("run", scratch_file("gas.lua", edited), "-o", "gas");
  const series probe = history_column("gas", "probe_1_u_lower");
  double last_swing = 0;
  for (size_t frame = probe.count - 50; frame < probe.count; frame++)
    last_swing = fmax(last_swing, fabs(probe.values[frame]));
  assert_between(last_swing, 0.95 * 2.1, 1.01 * 2.1);
  free(probe.values), free(edited), free(text);
  json_decref(summary);
}

static double mean_error(simulation *run) {
  const double *holdup = named_field(run, "holdup"), *exact = named_field(run, "exact_holdup");
  double sum = 0;
  for (size_t cell = 0; cell < run->cells; cell++)
    sum += fabs(holdup[cell] - exact[cell]);
  return sum / (double)run->cells;
}

TEST(a_mixture_parts_in_free_fall) {
  double errors[2];
  for (int i = 0; i < 2; i++) {
    simulation run = simulate(CASE("sedimentation"), "cells=%d", 100 << 2 * i);
    advance(&run, 0.6);
    errors[i] = mean_error(&run);
    assert_near(named_field(&run, "u_lower")[run.cells / 2], -9.81 * 0.6, 0.02);
    assert_at_most(finish(&run, 1).mass_error, 1e-13);
    assert_at_most(mean_error(&run), 2. / (double)run.cells);
    simulation_free(&run);
  }
  assert_at_most(errors[1], fmin(errors[0] / 2, 0.01));
}

static void assert_orders(const char *path, const char *cells, const char *setting, int order) {
  char scheme[32];
  snprintf(scheme, sizeof scheme, "scheme.order=%d", order);
  json_t *summary = SUMMARY("converge", path, "--in", "space", "--cells", cells, "--set", setting,
                            "--set", scheme);
  const json_t *fields = json_object_get(summary, "fields");
  for (size_t i = 0; i < 4; i++)
    if (i < 3 || strcmp(text_at(json_object_get(fields, FIELDS[i]), "against"), "exact") == 0)
      assert_near(of_level(summary, 1, "orders", FIELDS[i]), order, 0.3);
  json_decref(summary);
}

TEST(a_manufactured_solution_shows_the_order_of_either_model) {
  assert_orders(CASE("manufactured"), "48,72", "sound=false", 4);
  assert_orders(CASE("manufactured"), "48,72", "sound=true", 2);
}

TEST(it_shows_every_order_of_both) {
  for (int order = 2; order <= 8; order += 2) {
    assert_orders(CASE("manufactured"), "48,72", "sound=false", order);
    assert_orders(CASE("manufactured"), "48,72", "sound=true", order);
  }
}

TEST(its_sources_follow_the_section_the_terms_and_the_ends) {
  assert_orders(MADE_UP, "64,128", "parts=taper,terms", 2);
  assert_orders(MADE_UP, "64,128", "parts=line", 2);
  assert_orders(MADE_UP, "64,128", "parts=sound,taper,terms,condensing", 2);
}

TEST(fields_that_break_the_ends_or_the_volume_are_refused) {
  assert_refused_with("breaks the closed left end", "check", MADE_UP, "--set", "miss=0.01");
  assert_refused_with("exact.u_upper breaks the volume constraint", "check", MADE_UP, "--set",
                      "parts=unbalanced");
  assert_refused_with("exact.holdup breaks the periodic ends", "check", MADE_UP, "--set",
                      "parts=periodic");
  assert_refused_with("velocity of 0.25 m/s, where the inflow has 0.26", "check", MADE_UP, "--set",
                      "parts=line", "--set", "miss=0.01");
  EXPECT(0, "exact.u_lower changes at the right end", TWOFLUID, "check", MADE_UP, "--set",
         "parts=line,restless");
}

TEST(bad_keys_get_their_cause) {
  assert_contains(refusal_of("interface_pressure = -1,", NULL),
                  "interface_pressure is -1; it must be between 0");
  assert_contains(refusal_of("manufactured = true,", NULL), "needs the fields of exact");
  assert_contains(
      refusal_of("exact = { manufactured = true, holdup = function() return 0.5 end },", NULL),
      "initial would be ignored");
}

/* It cancels the part delta of the suction, so the critical slip rises by 1 / sqrt(1 - delta). */
TEST(the_interface_pressure_raises_the_critical_slip) {
  json_t *plain = SUMMARY("stability", CASE("kelvin_helmholtz"));
  json_t *relieved =
      SUMMARY("stability", CASE("kelvin_helmholtz"), "--set", "interface_pressure=0.75");
  assert_near(number_at(relieved, "critical_slip") / number_at(plain, "critical_slip"), 2, 1e-9);
  json_t *cured = SUMMARY("stability", CASE("kelvin_helmholtz"), "--set", "interface_pressure=1.2",
                          "--set", "gravity=0");
  assert_true(json_is_true(json_object_get(cured, "well_posed")));
  assert_true(json_is_null(json_object_get(cured, "critical_slip")));
  json_t *map = SUMMARY("map", CASE("kelvin_helmholtz"), "--set", "interface_pressure=1.2");
  assert_int_equal(count_of(map, "inviscid_limit") + count_of(map, "warnings"), 0);
  json_decref(plain), json_decref(relieved), json_decref(cured), json_decref(map);
}

TEST(a_map_recommends_it_to_a_case_beyond_the_inviscid_limit) {
  json_t *map = SUMMARY("map", CASE("kelvin_helmholtz"), "--set", "initial.u_lower=1.5");
  assert_true(warns_of(map, "interface_pressure = 1.2"));
  json_decref(map);
}

/* In a channel of equal densities and no gravity, this force stands in for a buoyancy of 2000 N/m3.
 */
TEST(a_force_can_read_a_gradient) {
  const char *hump =
      "initial = { holdup = function(s) return 0.5 + 0.05 * math.cos(math.pi * s) end },\n"
      "cells = 200,\ntime = { stop = 2, step = 0.01 },\nlower = { density = 1000 },\n";
  char edits[1024];
  snprintf(edits, sizeof edits,
           "%supper = { density = 1000 },\ngravity = 0,\nforces = { level = function(flow) "
           "return { lower = -2000 * flow.lower.area * flow.gradient.level } end },",
           hump);
  simulation run = simulate(write_case("", edits), ";");
  const double speed = sqrt(2000 * 0.1 * 0.5 * 0.5 / 1000);
  advance(&run, 0.25 / speed);
  assert_near(named_field(&run, "holdup")[0], 0.5 + 0.05 * cos(M_PI / 4), 3e-4);
  simulation_free(&run);
}

TEST(a_mass_source_adds_what_it_says_and_keeps_the_budget) {
  simulation run =
      simulate(write_case("", "upper = { density = ideal_gas { density = 10, pressure = 1e5 } },\n"
                              "initial = { holdup = 0.5, pressure = 1e5 },\n"
                              "mass_sources = { dew = function(flow) return { upper = -0.01 * "
                              "flow.s, lower = 0.5 * flow.t } end },"),
               ";");
  const double upper = trend_of(&run, "mass_upper"), lower = trend_of(&run, "mass_lower");
  advance(&run, 1);
  assert_near(trend_of(&run, "mass_upper") - upper, -0.01 * 2 * 2 / 2, 1e-13);
  assert_near(trend_of(&run, "mass_lower") - lower, 0.5 * 2 / 2, 1e-11);
  assert_near(trend_of(&run, "dew_mass_lower"), 0.5, 1e-11);
  assert_near(trend_of(&run, "energy_budget_error"), 0, 1e-6);
  simulation_free(&run);
}

TEST(a_level_line_stays_at_rest_beside_an_outflow) {
  simulation run = simulate(
      write_case(
          "", "upper = { density = ideal_gas { density = 1.2, pressure = 1e5 } },\ncells = 100,\n"
              "ends = { left = 'closed', right = outflow { pressure = 1e5 } },\n"
              "time = { stop = 0.3, method = 'ssprk3' },"),
      ";");
  finish(&run, 1);
  assert_at_most(largest_speed(&run), 1e-10);
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_faucet_converges_with_real_air),
      long_test(without_the_interface_pressure_the_faucet_is_told_to_take_it),
      long_test(toumis_shock_tube_converges),
      cmocka_unit_test(the_manometer_keeps_its_swing_and_has_no_jets),
      long_test(it_does_so_with_a_compressible_gas_too),
      long_test(a_mixture_parts_in_free_fall),
      cmocka_unit_test(a_manufactured_solution_shows_the_order_of_either_model),
      long_test(it_shows_every_order_of_both),
      long_test(its_sources_follow_the_section_the_terms_and_the_ends),
      long_test(fields_that_break_the_ends_or_the_volume_are_refused),
      cmocka_unit_test(bad_keys_get_their_cause),
      long_test(the_interface_pressure_raises_the_critical_slip),
      long_test(a_map_recommends_it_to_a_case_beyond_the_inviscid_limit),
      cmocka_unit_test(a_force_can_read_a_gradient),
      cmocka_unit_test(a_mass_source_adds_what_it_says_and_keeps_the_budget),
      long_test(a_level_line_stays_at_rest_beside_an_outflow),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
