/* Each mistake in a case is refused with its file, its line, its key and a way out. */
#include "runtime/core/error.h"
#include "tests/support/loading.h"

#define INFLOW(keys) "ends = { left = inflow { " keys " }, right = outflow {} },"
#define RATES(upper) INFLOW("mass_flow = { lower = 1, upper = " upper " }")
#define PROFILE(points) "profile = " points ",\nlength = nil,"
#define BUTCHER(keys) "time = { stop = 1, method = butcher { order = 1, " keys " } },"
#define PERIODIC "\nends = 'periodic',"
#define FRICTION "\nfriction = churchill {},"

typedef struct mistake {
  const char *edits, *message;
} mistake;

/* The fault is always in the first edit. */
static void assert_all_refused(const mistake *rows, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const char *message = refusal_of(rows[i].edits, NULL);
    assert_contains(message, "/case.lua:3: ");
    assert_contains(message, rows[i].message);
  }
}

#define ASSERT_ALL_REFUSED(...)                                                                    \
  static const mistake rows[] = {__VA_ARGS__};                                                     \
  assert_all_refused(rows, TFM_COUNT(rows))

TEST(no_key_is_ignored) {
  ASSERT_ALL_REFUSED(
      {"lower = { densty = 1000 },", "unknown key 'lower.densty'; did you mean 'density'?"},
      {"Gravity = 9.8,", "did you mean 'gravity'?"}, {"step = 0.1,", "did you mean 'time.step'?"},
      {"geometry = pipe { radius = 1 },", "pipe takes diameter"},
      {"friction = taitel_dukler { roughness = 1e-5 },", "taitel_dukler takes interface and slugs"},
      {"arkode = { max_steps = 1 },", "did you mean 'max_step'?"},
      {"gravity = 9.8, gravity = 1.6,", "'gravity' is given twice in one table, first on line 3"},
      {"upper = { density = 1,2 },", "decimals with a point"},
      {"gravity = gravty,", "unknown name 'gravty'"},
      {"geometry = pip { diameter = 1 },", "did you mean 'pipe'?"},
      {"gravity = sqrt(2),", "did you mean 'math.sqrt'?"},
      {"upper = setmetatable({ density = 1 }, { __index = { viscosity = 1 } }),", "metatable"},
      {"time = { stop = 1, atol = 1e-9 },", "time.atol would be ignored"},
      {"arkode = { controller = 'pi' },", "arkode.controller would be ignored"},
      {"pressure_gradient = -10,", "drives only a periodic duct"},
      {"inclination = 1,\n" PROFILE("{ { 0, 0 }, { 1, 0 } }"), "cannot be given with a profile"},
      {PROFILE("csv { 'route.csv', column = 'z' }"), "profile.column would be ignored"});
}

TEST(types_and_ranges_are_checked) {
  ASSERT_ALL_REFUSED(
      {"cells = 'many',", "cells is \"many\"; it must be a whole number"},
      {"cells = 40.5,", "it must be a whole number"}, {"cells = 3,", "between 4 and 20000000"},
      {"cells = 20000001,", "between 4 and 20000000"}, {"length = 0 / 0,", "length is NaN"},
      {"length = 1 / 0,", "length is infinite"}, {"length = -1,", "length is -1 m"},
      {"length = '3 kg',", "length: "}, {"length = 2 * '3 in',", "quantity(\"3 in\", \"m\")"},
      {"inclination = 91,", "between -90 and 90 deg"},
      {"geometry = { diameter = 1 },", "geometry is a table; it must be channel{...}, "},
      {"geometry = pipe(0.1),", "pipe{diameter = ...}"},
      {"geometry = pipe {},", "geometry.diameter is missing; give a number in m"},
      {"friction = steady {},", "friction is steady{...}"},
      {"ends = 'periodc',", "did you mean \"periodic\"?"},
      {"scheme = { advection = 'weno' },", "\"central\", \"limited\" or \"upwind\""},
      {"time = { stop = 1, relaxation = 1 },", "true or false"},
      {"title = '\\27[2J',", "control character"}, {"title = '\\xff',", "not UTF-8"},
      {"ends = “closed”,", "curly quotes"}, {"length = = 2,", "unexpected symbol"},
      {"output = { probes = { 1, 2.5 } },", "output.probes[2] is 2.5 m, outside the duct"},
      {"output = { every = 1e-8 },", "1e+08 frames; the limit is 1000000"});
}

TEST(a_section_must_be_a_duct) {
  ASSERT_ALL_REFUSED(
      {"geometry = rectangle { width = -1, height = 1 },", "geometry.width is -1 m"},
      {"geometry = annulus { outer_diameter = 1, inner_diameter = 1 },", "less than the outer"},
      {"geometry = annulus { outer_diameter = 2, inner_diameter = 1, offset = 0.6 },",
       "at most 0.5 m"},
      {"geometry = shape { height = 1 },", "either height and width"},
      {"geometry = shape { width = math.exp },", "geometry.height is missing"},
      {"geometry = shape { height = 1, width = function(h) return 0.5 - h end },",
       "geometry.width: "},
      {"geometry = shape { height = 1, width = function() end },", "gives nil at h = "},
      {"geometry = shape { height = 1, width = function(h) return h.x end },",
       "geometry.width: attempt to index"},
      {"geometry = shape { points = { { 0, 1 }, { 1, -1 } } },", "points[2].width is -1 m"},
      {"geometry = shape { points = { { 1, 1 }, { 2, 1 } } },", "start at the floor"},
      {"geometry = shape { points = { { 0, 1 }, { 2, 1 }, { 1, 1 } } },", "from the floor up"},
      {"geometry = shape { height = 3, points = { { 0, 1 }, { 2, 1 } } },", "end at 2 m"});
}

TEST(fluids_and_friction_must_be_physical) {
  ASSERT_ALL_REFUSED(
      {"upper = { density = 1200 },", "heavier than lower.density"},
      {"lower = { density = 1000 }," FRICTION, "lower.viscosity is missing, and friction needs it"},
      {"friction = churchill { roughness = 0.05 },", "for millimetres write \"0.05 mm\""},
      {"friction = closure { wall = function(re) return cos(re) end },", "'math.cos'?"},
      {"friction = closure { wall = function() return math.exp() end },", "a function of math"},
      {"friction = closure { wall = 0.01 },", "function(reynolds, relative_roughness, flow)"},
      {"friction = closure { wall = function(re) if re < 2000 then return 16 / re end\n"
       "  return 0.005 end },",
       "where("});
}

TEST(the_initial_state_must_exist) {
  ASSERT_ALL_REFUSED(
      {"initial = { holdup = 1.5 },", "initial.holdup is 1.5; it must lie between 0 and 1"},
      {"initial = { holdup = function(s) return s end },", "is 1.125 at s = 1.125 m"},
      {"initial = { holdup = function() return 0 end },", "unless scheme.advection is \"limited\""},
      {"initial = { holdup = 1 },", "unless scheme.advection is \"limited\""},
      {"initial = { holdup = 0.5, u_upper = function(s) return 0 / s end },",
       "initial.u_upper is NaN (not a number) at s = 0 m"},
      {"initial = { holdup = function() end },", "initial.holdup is nil at s = 0.125 m"},
      {"initial = { holdup = function(s) return s + {} end },", "initial.holdup: attempt to"},
      {"initial = { u_upper = 1 },", "initial.holdup is missing"},
      {"initial = { holdup = 0.5, interface_elevation = 0 },", "remove one of them"},
      {"initial = steady { holdup = 0.5, u_lower = 1 }," PERIODIC, "needs friction"},
      {"initial = steady { holdup = 0.5 }," PERIODIC FRICTION, "exactly two"},
      {"initial = steady {}," FRICTION, "needs periodic ends or an inflow"},
      {"initial = steady { holdup = 0.5 },\n" RATES("1") FRICTION, "the inflow sets the steady"},
      {"pressure_gradient = -1,\ninitial = steady { holdup = 0.5, u_lower = 1 }," PERIODIC FRICTION,
       "finds the gradient itself"},
      {"wave = { amplitude = 0.6, wavenumber = 1 },", "out of the range from 0 to 1"},
      {"wave = { amplitude = 0.1, wavenumber = 1 },\n"
       "initial = { holdup = function(s) return s / 2 end },",
       "wave needs a uniform initial state"});
}

TEST(a_route_must_be_possible) {
  scratch_file("steep.csv", "distance,elevation\n0,0\n\n10,1\n12,9\n");
  ASSERT_ALL_REFUSED(
      {PROFILE("{ { 0, 0 }, { 10, 11 } }"), "if yours is horizontal, name it x"},
      {PROFILE("{ { 0, 0 }, { 10, 1 }, { 5, 1 } }"), "profile[3]: the distance 5 m does not lie"},
      {PROFILE("{ { 0, 0 } }"), "at least 2"},
      {PROFILE("{ { 0, 0 }, { 2,5, 1 } }"), "decimals take a point"},
      {PROFILE("{ { 0, 0 }, { x = 1, elevation = 0 } }"), "give every point as"},
      {PROFILE("csv 'steep.csv'"), "steep.csv:5: the elevation changes by 8 m"},
      {PROFILE("csv 'absent.csv'"), "absent.csv: No such file"});
}

TEST(ends_and_inflows_must_agree) {
  scratch_file("back.csv", "time,gas\n0,1\n9,1\n8,1\n");
  scratch_file("water.csv", "time,water\n0,1\n");
  scratch_file("timeless.csv", "water,gas\n0,1\n");
  scratch_file("oil.csv", "time,oil,brine\n0,1,2\n");
  ASSERT_ALL_REFUSED(
      {"ends = { left = inflow { mass_flow = { upper = 1, lower = 1 } }, right = 'closed' },",
       "ends.right must be an outflow"},
      {"ends = { left = 'periodic', right = 'closed' },", "ends.left is \"periodic\""},
      {INFLOW(""), "gives no flow"},
      {INFLOW("mass_flow = csv 'a', volume_flow = csv 'a'"), "gives mass_flow and volume_flow"},
      {INFLOW("mass_flow = { upper = 1 }"), "ends.left.mass_flow.lower is missing"},
      {INFLOW("mass_flow = { upper = 1, lower = 1 }, holdup = schedule { { 0, 2 } }"),
       "ends.left.holdup[1]: the hold-up is 2"},
      {RATES("'3 m3/h'"), "ends.left.mass_flow.upper: "},
      {RATES("{ { 0, 1 } }"), "schedule{{t, value}, ...}"},
      {RATES("schedule { { 5, 1 }, { 4, 1 } }"), "put the times in order"},
      {RATES("schedule { { 5, 1 }, { 5, 2 }, { 5, 3 } }"), "given three times"},
      {RATES("csv 'back.csv'"), "back.csv:4: the time 8 s comes after 9 s"},
      {RATES("csv 'water.csv'"), "no column is headed 'upper'"},
      {RATES("csv 'timeless.csv'"), "no column is headed 'time'"},
      {RATES("csv 'oil.csv'"), "column = \"oil\""},
      {RATES("function(t) return t > 1 and 2 or 1 end"), "ends.left.mass_flow.upper"});
}

TEST(one_step_and_one_method_are_chosen) {
  ASSERT_ALL_REFUSED(
      {"time = { stop = 1, step = 0.1, cfl = 0.5 },", "time.step and time.cfl both choose"},
      {"arkode = { fixed_step = 1 },\ntime = { stop = 1, rtol = 1e-6 },", "both choose the step"},
      {"arkode = { order = 3 },\ntime = { stop = 1, method = 'rk4' },", "both choose the method"},
      {"arkode = { scalar_tolerances = { 1e-6, 1e-9 }, min_step = 2, max_step = 1 },",
       "cannot exceed arkode.max_step"},
      {"arkode = { max_nonlin_iters = 5 },", "applies only to implicit methods"},
      {BUTCHER("a = { {} }, b = { 0.5, 0.5 }"), "one for every stage"},
      {BUTCHER("a = { {} }, b = { 1 }, embedding = { 1 }"), "embedding_order"});
}

TEST(a_key_is_found_wherever_it_was_written) {
  scratch_file("parts/duct.lua", "-- height = 1\nreturn channel {\n  height = -1,\n}\n");
  scratch_file("parts/broken.lua", "\nlocal x = nil + 1\n");
  static const struct {
    const char *prelude, *edits, *place;
  } rows[] = {
      {"", "geometry = require 'parts.duct',", "/parts/duct.lua:3: geometry.height"},
      {"", "geometry = require('parts/broken.lua'),", "/parts/broken.lua:2: attempt to"},
      {"local oil = {\n  density = -1 }", "upper = oil,", "/case.lua:2: upper.density"},
      {"local oil = {}\noil.density = -1", "upper = oil,", "/case.lua:2: upper.density"},
      {"local function fluid()\n  return { densty = 1 }\nend", "upper = fluid(),", "/case.lua:2: "},
      {"--[[ }\n]]", "title = '{ \\' gravity =',\n['gravity'] =\n-1,", "/case.lua:5: gravity"},
      {"", "lower = { density = 1 },\nupper = {\n  viscosity = 1,\n  density = 2 },", ".lua:6: "},
      {"", PROFILE("{\n  { 0, 0 },\n  { 1, 5 },\n}"), "/case.lua:5: profile[2]"},
      {"",
       "initial = {\n  u_upper = function(s) local a, b = s, { 1 } return a end,\n  holdup = 2 },",
       "/case.lua:5: initial.holdup"}};
  for (size_t i = 0; i < TFM_COUNT(rows); i++)
    assert_contains(refusal_of_file(write_case(rows[i].prelude, rows[i].edits), NULL),
                    rows[i].place);
}

TEST(the_runtimes_refusal_gets_the_place_of_its_key) {
  tfm_loaded *loaded = load_file(write_case("", "\narkode = { fixed_step = 9 },"), NULL);
  tfm_error error = {"time.step", "time.step is too long"};
  tfm_loaded_place(loaded, &error);
  tfm_loaded_place(loaded, &error);
  assert_string_equal(error.message, scratch_path("case.lua:4: time.step is too long"));
}

TEST(a_file_that_is_no_case_says_so) {
  assert_contains(refusal_of_file(scratch_file("empty.lua", ""), NULL), "must end with return {");
  assert_contains(refusal_of_file(scratch_file("duct.lua", "return pipe {}"), NULL),
                  "duct.lua:1: the file returns pipe{...}");
  assert_contains(refusal_of_file(scratch_path("absent.lua"), NULL), "absent.lua");
  assert_contains(refusal_of_file(scratch_file("odd.lua", "\nerror({})"), NULL), "odd.lua:2: ");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(no_key_is_ignored),
      cmocka_unit_test(types_and_ranges_are_checked),
      cmocka_unit_test(a_section_must_be_a_duct),
      cmocka_unit_test(fluids_and_friction_must_be_physical),
      cmocka_unit_test(the_initial_state_must_exist),
      cmocka_unit_test(a_route_must_be_possible),
      cmocka_unit_test(ends_and_inflows_must_agree),
      cmocka_unit_test(one_step_and_one_method_are_chosen),
      cmocka_unit_test(a_key_is_found_wherever_it_was_written),
      cmocka_unit_test(the_runtimes_refusal_gets_the_place_of_its_key),
      cmocka_unit_test(a_file_that_is_no_case_says_so),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
