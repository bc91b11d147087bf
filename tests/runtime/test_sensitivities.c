/* Derivatives by params, against exact ones and against differences of whole solutions. */
#include "runtime/core/error.h"
#include "tests/support/commands.h"
#include "tests/support/simulation.h"

#include <stdio.h>

#define STUDIED TEST_CASE("studied_line")

typedef struct param {
  const char *name;
  double value;
  const char *unit;
  double size; /* of the unit */
} param;

static const param TEN[] = {{"gas", 2, "", 1},
                            {"oil", 12, "", 1},
                            {"bore", 8, "in", 0.0254},
                            {"density", 820, "", 1},
                            {"roughness", 0.1, "mm", 1e-3},
                            {"u_value", 15, "", 1},
                            {"hole", 8, "mm", 1e-3},
                            {"opening", 0.8, "", 1},
                            {"feed", 70, "degC", 1},
                            {"separator", 19, "barg", 1e5},
                            {0}};

typedef struct study {
  const char *command, *path;
  const char *setting,
      *exact_setting; /* of the derivatives' own solution, and of the differences' */
  double change, tolerance;
  const char *const *figures;
} study;

static const json_t *figures_in(const outcome *result) {
  assert_exit(*result, 0);
  const json_t *line = json_object_get(result->json, "line");
  return line ? line : result->json;
}

/* A derivative that is all but zero is held to a hundredth of its figure over its param. */
static void check_param(const study *own, const param *by, const json_t *slopes) {
  outcome sides[2];
  for (int side = 0; side < 2; side++) {
    char set[128];
    snprintf(set, sizeof set, "%s=%.15g %s", by->name,
             by->value * (1 + (side ? own->change : -own->change)), by->unit);
    sides[side] =
        RUN(TWOFLUID, own->command, own->path, "--set", own->exact_setting, "--set", set, "--json");
  }
  for (const char *const *key = own->figures; *key; key++) {
    const double above = number_at(figures_in(sides + 1), *key), size = by->value * by->size,
                 difference =
                     (above - number_at(figures_in(sides), *key)) / (2 * own->change * size);
    assert_near((number_at(slopes, *key) - difference) /
                    fmax(fabs(difference), 0.01 * fabs(above) / size),
                0, own->tolerance);
  }
  outcome_free(sides);
  outcome_free(sides + 1);
}

static void check(study own, const param *params) {
  char names[256] = "";
  for (const param *by = params; by->name; by++)
    snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? "," : "",
             by->name);
  outcome result =
      RUN(TWOFLUID, own.command, own.path, "--set", own.setting, "--sensitivity", names, "--json");
  assert_exit(result, 0);
  for (const param *by = params; by->name; by++)
    check_param(&own, by, json_object_get(json_object_get(result.json, "sensitivities"), by->name));
  outcome_free(&result);
}

static const char *const OF_LINE[] = {"inlet_pressure", "pressure_drop", "liquid_inventory", NULL};
static const char *const OF_WARM_LINE[] = {"inlet_pressure",
                                           "pressure_drop",
                                           "liquid_inventory",
                                           "outlet_temperature",
                                           "mass_flow_upper",
                                           "mass_flow_lower",
                                           NULL};
static const char *const OF_RUN[] = {"inlet_pressure",   "peak_inlet_pressure", "pressure_drop",
                                     "liquid_inventory", "surge_volume",        NULL};

static void check_steady(const char *path, const char *setting, const char *const *figures,
                         const param *params) {
  check((study){"steady", path, setting, setting, 1e-4, 1e-4, figures}, params);
}

/* Hagen and Poiseuille: dp = 32 mu L u / D^2. The liquid is so stiff that the change of its density
 * is a few bits. */
TEST(a_laminar_liquid_has_poiseuilles_derivatives) {
  const char *path = scratch_file(
      "laminar.lua",
      "return { geometry = pipe { diameter = param('bore', '2 in') }, length = 100, cells = 10,\n"
      "  upper = { density = ideal_gas { density = 1.2, pressure = 1e5 }, viscosity = 2e-5 },\n"
      "  lower = { density = 900, viscosity = param('mu', '200 cP') }, friction = churchill {},\n"
      "  ends = { left = inflow { superficial_velocity = { upper = 0, lower = param('u', 0.01) } "
      "},\n"
      "    right = outflow { pressure = 1e5 } }, initial = steady {}, time = { stop = 1 } }");
  outcome result = RUN(TWOFLUID, "steady", path, "--sensitivity", "bore,mu,u", "--json");
  assert_exit(result, 0);
  const json_t *all = json_object_get(result.json, "sensitivities");
  const double drop = 32 * 0.2 * 100 * 0.01 / (0.0508 * 0.0508);
  assert_near(number_at(json_object_get(all, "bore"), "pressure_drop") / (-2 * drop / 0.0508), 1,
              1e-4);
  assert_near(number_at(json_object_get(all, "mu"), "pressure_drop") / (drop / 0.2), 1, 1e-4);
  assert_near(number_at(json_object_get(all, "u"), "pressure_drop") / (drop / 0.01), 1, 1e-4);
  outcome_free(&result);
}

/* That drop is 2,560 Pa, and proportional to the viscosity. */
TEST(the_printed_drop_is_along_the_flow_from_either_end) {
  const char *path = scratch_file(
      "either.lua",
      "local feed = inflow { superficial_velocity = { upper = 0, lower = 0.01 } }\n"
      "local ends = { { left = feed, right = outflow {} }, { left = outflow {}, right = feed } }\n"
      "return { geometry = pipe { diameter = 0.05 }, length = 100, cells = 10,\n"
      "  upper = { density = 800, viscosity = 0.2 }, friction = churchill {},\n"
      "  lower = { density = 900, viscosity = param('mu', 0.2) }, ends = ends[param('side', 1)],\n"
      "  scheme = { advection = 'limited' }, initial = steady {}, time = { stop = 1 } }");
  for (int i = 0; i < 4; i++) {
    outcome result = RUN(TWOFLUID, i % 2 ? "run" : "steady", path, "--set",
                         i / 2 ? "side=2" : "side=1", "--sensitivity", "mu");
    assert_exit(result, 0);
    assert_contains(result.out, "Pressure drop (Pa): mu +25.6");
    outcome_free(&result);
  }
}

TEST(an_unstable_risers_steady_derivatives_match_differences) {
  check_steady(CASE("riser_rig"), "cells=54", OF_LINE,
               (param[]){{"gas", 0.99, "", 1}, {"oil", 0.5, "", 1}, {0}});
}

TEST(ten_steady_derivatives_match_differences) {
  check_steady(STUDIED, "ramp=1", OF_WARM_LINE, TEN);
}

TEST(steady_derivatives_match_differences_in_wells_and_networks) {
  check_steady(CASE("well"), "cells=20", OF_LINE,
               (param[]){{"oil", 3000, "", 1}, {"gor", 550, "", 1}, {"depth", 6500, "", 1}, {0}});
  check_steady(CASE("field"), "manifold=54 bar", OF_WARM_LINE,
               (param[]){{"tie_in", 15, "", 1}, {0}});
  check_steady(CASE("hilly_line"), "time.stop=1", OF_LINE, (param[]){{"oil", 60, "", 1}, {0}});
}

TEST(ten_transient_derivatives_match_differences) {
  check((study){"run", STUDIED, "time.rtol=1e-7", "time.rtol=1e-10", 1e-3, 0.01, OF_RUN}, TEN);
}

TEST(a_param_may_move_a_corner_or_a_jump_of_a_signal) {
  check((study){"run", STUDIED, "time.rtol=1e-8", "time.rtol=1e-10", 1e-3, 0.01, OF_RUN},
        (param[]){{"begins", 600, "", 1}, {"cut", 1500, "", 1}, {0}});
}

TEST(transient_derivatives_match_differences_with_explicit_steps_and_in_a_network) {
  check((study){"run", CASE("hilly_line"), "time.method=ssprk3", "time.method=ssprk3", 5e-3, 0.01,
                OF_RUN},
        (param[]){{"oil", 60, "", 1}, {0}});
  check((study){"run", CASE("annulus"), "time.rtol=1e-5", "time.rtol=1e-8", 5e-3, 0.01, OF_LINE},
        (param[]){{"lift", 0.6, "", 1}, {0}});
}

TEST(sensitivities_leave_a_run_as_it_is) {
  const char *rig = CASE("riser_rig"), *line = "oil=1.6", *start = "initial.equilibrium=1";
  EXPECT(0, "", TWOFLUID, "run", rig, "--set", line, "--set", start, "-o", "plain");
  EXPECT(0, "", TWOFLUID, "run", rig, "--set", line, "--set", start, "--sensitivity", "gas", "-o",
         "with");
  assert_same_file("plain", "with", "history.csv");
}

TEST(a_cycling_flow_has_no_derivatives) {
  outcome result = RUN(TWOFLUID, "run", CASE("severe_slugging"), "--set", "choke=5",
                       "--sensitivity", "choke", "--json");
  assert_exit(result, 0);
  assert_contains(result.err, "have no meaning");
  assert_true(json_is_null(json_object_get(
      json_object_get(json_object_get(result.json, "sensitivities"), "choke"), "inlet_pressure")));
  outcome_free(&result);
}

/* Its content swings by several percent, and its phase is the feed's. */
static const char *write_driven_line(void) {
  return scratch_file("driven.lua",
                      "local oil = param('oil', 0.2)\n"
                      "return { geometry = pipe { diameter = 0.1 }, length = 10, cells = 20, "
                      "friction = churchill {},\n"
                      "  upper = { density = 800, viscosity = 5e-3 }, lower = { density = 1000, "
                      "viscosity = 1e-3 },\n"
                      "  ends = { left = inflow { superficial_velocity = { upper = oil,\n"
                      "    lower = function(t) return 0.1 + 0.03 * math.sin(t / 20) end } }, right "
                      "= outflow {} },\n"
                      "  initial = steady {}, time = { stop = 800 } }");
}

TEST(a_driven_swing_keeps_its_derivatives) {
  check((study){"run", write_driven_line(), "cells=20", "cells=20", 1e-3, 0.01, OF_LINE + 1},
        (param[]){{"oil", 0.2, "", 1}, {0}});
}

TEST(an_inlet_that_switches_is_named) {
  EXPECT(0, "between subcritical and supercritical", TWOFLUID, "run", write_driven_line(), "--set",
         "oil=0.1", "--sensitivity", "oil");
}

TEST(a_param_without_a_derivative_gets_its_cause) {
  const char *rig = CASE("riser_rig");
  EXPECT(2, "its params are gas, oil", TWOFLUID, "steady", rig, "--sensitivity", "choke");
  EXPECT(2, "names 'gas' twice", TWOFLUID, "steady", rig, "--sensitivity", "gas,gas");
  EXPECT(2, "cannot be resumed", TWOFLUID, "run", rig, "--sensitivity", "gas", "--resume");
  EXPECT(2, "nothing in the case depends on the param unused", TWOFLUID, "run", STUDIED,
         "--sensitivity", "unused");
  EXPECT(2, "count, which sets the grid", TWOFLUID, "run", STUDIED, "--sensitivity", "count");
  EXPECT(2, "changes the structure", TWOFLUID, "run", CASE("severe_slugging"), "--sensitivity",
         "choke");
  const char *path = write_case("local n = param('n', 8)",
                                "cells = math.ceil(n),\ntime = { stop = param('stop', 1) },");
  EXPECT(2, "changes the grid from 8 to 9 cells", TWOFLUID, "run", path, "--sensitivity", "n");
  EXPECT(2, "stop moves time.stop", TWOFLUID, "run", path, "--sensitivity", "stop");
}

TEST(a_param_that_moves_no_figure_or_moves_the_faces_is_named) {
  EXPECT(0, "no figure depends on ramp", TWOFLUID, "steady", STUDIED, "--sensitivity", "ramp,gas");
  EXPECT(0, "length changes the grid", TWOFLUID, "steady", STUDIED, "--sensitivity", "length");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(a_laminar_liquid_has_poiseuilles_derivatives),
      long_test(the_printed_drop_is_along_the_flow_from_either_end),
      cmocka_unit_test(an_unstable_risers_steady_derivatives_match_differences),
      long_test(ten_steady_derivatives_match_differences),
      long_test(steady_derivatives_match_differences_in_wells_and_networks),
      long_test(ten_transient_derivatives_match_differences),
      long_test(a_param_may_move_a_corner_or_a_jump_of_a_signal),
      long_test(transient_derivatives_match_differences_with_explicit_steps_and_in_a_network),
      cmocka_unit_test(sensitivities_leave_a_run_as_it_is),
      long_test(a_cycling_flow_has_no_derivatives),
      cmocka_unit_test(a_driven_swing_keeps_its_derivatives),
      cmocka_unit_test(an_inlet_that_switches_is_named),
      cmocka_unit_test(a_param_without_a_derivative_gets_its_cause),
      long_test(a_param_that_moves_no_figure_or_moves_the_faces_is_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
