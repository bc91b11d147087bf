/* What a valid case means. */
#include "runtime/core/error.h"
#include "tests/support/loading.h"
#include "tests/support/program.h"

#include <glob.h>
#include <stdio.h>

#define INFLOW(keys)                                                                               \
  "ends = { left = inflow { " keys " }, right = outflow { pressure = '2 bar' } },"
#define NO_LENGTH "length = nil,\n"

TEST(defaults_are_those_of_the_reference) {
  const tfm_case *setup = load_edited("", NULL);
  assert_near(setup->gravity, 9.81, 0);
  assert_near(setup->output.checkpoint_every, 300, 0);
  assert_near(setup->time.step + setup->time.cfl + setup->time.rtol, 0, 0);
  assert_null(setup->time.method);
  assert_true(setup->initial.u_upper.given && setup->initial.u_upper.constant == 0);
  assert_string_equal(setup->origin.name, "case");
  assert_string_equal(setup->origin.title, "case");
  assert_near(setup->section.area, 0.1, 0);
  assert_near(setup->section.perimeter, 2, 0);
  assert_int_equal(setup->section.piece_count, 0);
}

TEST(units_become_si) {
  const tfm_case *setup = load_edited("geometry = pipe { diameter = '3 in' },\n"
                                      "length = quantity('1 km', 'm') / 2,\n"
                                      "inclination = '30 deg',\n"
                                      "upper = { density = '0.8 g/cm3', viscosity = '5 cP',\n"
                                      "          axial_viscosity = '2 cSt' },\n"
                                      "surface_tension = '40 dyn/cm',\n"
                                      "wave = { amplitude = '1 %', wavenumber = '2 rad/m' },\n"
                                      "time = { stop = '2 h', step = '5 ms' },",
                                      NULL);
  assert_near(setup->section.height, 0.0762, 1e-16);
  assert_near(setup->route.distances[1], 500, 1e-12);
  assert_near(setup->route.elevations[1], 250, 1e-12);
  assert_near(setup->upper.density, 800, 1e-11);
  assert_near(setup->upper.viscosity, 5e-3, 1e-17);
  assert_near(setup->upper.axial_viscosity, 2e-6, 1e-20);
  assert_near(setup->surface_tension, 0.04, 1e-16);
  assert_near(setup->wave.amplitude, 0.01, 1e-17);
  assert_near(setup->wave.wavenumber, 2, 1e-15);
  assert_near(setup->time.stop, 7200, 1e-11);
  assert_near(setup->time.step, 0.005, 1e-17);
}

TEST(every_geometry_has_its_exact_area) {
  static const struct {
    const char *edit;
    double area;
  } shapes[] = {
      {"geometry = rectangle { width = 3, height = 2 },", 6},
      {"geometry = pipe { diameter = 2 },", M_PI},
      {"geometry = pipe { diameter = 4 },", 4 * M_PI},
      {"geometry = annulus { outer_diameter = 4, inner_diameter = 2, offset = -1 },", 3 * M_PI},
      {"geometry = shape { points = { { 0, 0 }, { '200 cm', 3 } } },", 3},
      {"geometry = shape { height = 2, width = function(h) return 1 + h end },", 4}};
  for (size_t i = 0; i < TFM_COUNT(shapes); i++)
    assert_near(load_edited(shapes[i].edit, NULL)->section.area, shapes[i].area, 1e-11);
}

TEST(the_egg_has_the_tabulated_area) {
  const tfm_case *setup =
      tfm_loaded_case(load_file(CASE("egg_sewer"), OVERRIDES("crown_radius=1")));
  assert_near(setup->section.area, 4.594, 5e-4);
  assert_near(setup->section.perimeter, 7.930, 5e-4);
}

TEST(holdup_is_sampled_on_cells_and_velocity_on_faces) {
  const tfm_case *setup = load_edited("initial = { holdup = function(s) return s / 2 end,\n"
                                      "            u_lower = function(s) return s end },",
                                      NULL);
  for (int i = 0; i < 8; i++)
    assert_near(setup->initial.holdup.values[i], (i + 0.5) / 8, 0);
  for (int i = 0; i <= 8; i++)
    assert_near(setup->initial.u_lower.values[i], i / 4.0, 0);
}

TEST(ten_million_cells_are_sampled) {
  const tfm_case *setup =
      load_edited("cells = 1e7,\ninitial = { holdup = function(s) return s / 2 end },", NULL);
  assert_near(setup->initial.holdup.values[9999999], 1 - 0.5e-7, 1e-15);
}

TEST(a_dissipative_scheme_takes_dry_and_full_cells) {
  const tfm_case *setup =
      load_edited("initial = { holdup = function(s) return s < 1 and 1 or 0 end },",
                  OVERRIDES("scheme.advection=upwind", "upper.density=1000"));
  assert_near(setup->initial.holdup.values[3], 1, 0);
  assert_near(setup->initial.holdup.values[4], 0, 0);
}

TEST(a_vertical_riser_stays_vertical) {
  static const char *const routes[] = {
      NO_LENGTH "profile = { { 100, -5 }, { 105, -2 }, { 115, 8 } },",
      NO_LENGTH "profile = { { x = 7, elevation = -5 }, { x = 11, elevation = -2 },\n"
                "            { x = 11, elevation = 8 } },",
      NO_LENGTH "profile = csv 'along.csv',", NO_LENGTH "profile = csv 'horizontal.csv',"};
  scratch_file("along.csv", "Elevation (m);Length (km)\n-5;0\n-2;0,005\n8;0,015\n");
  scratch_file("horizontal.csv", "X,z\n0,-5\n4,-2\n4,8\n");
  for (size_t i = 0; i < TFM_COUNT(routes); i++) {
    const tfm_route route = load_edited(routes[i], NULL)->route;
    assert_int_equal(route.count, 3);
    assert_near(route.distances[0], 0, 0);
    assert_near(route.distances[1], 5, 1e-14);
    assert_near(route.distances[2], 15, 1e-14);
    assert_near(route.elevations[2], 8, 0);
  }
}

TEST(roughness_is_in_metres_unless_it_says_otherwise) {
  assert_near(load_edited("friction = churchill { roughness = 5e-5 },", NULL)->roughness, 5e-5, 0);
  assert_near(load_edited("friction = churchill { roughness = '0.05 mm' },", NULL)->roughness, 5e-5,
              1e-19);
}

TEST(inflows_become_superficial_velocities) {
  const tfm_case *setup = load_edited(
      INFLOW("mass_flow = { upper = schedule { { 0, 80 }, { '1 min', 80 }, { 60, '576 t/h' } },"
             "              lower = function(t) return t end }, holdup = 0.25"),
      NULL);
  assert_int_equal(setup->left.kind, TFM_INFLOW);
  assert_near(setup->right.pressure, 2e5, 1e-9);
  assert_int_equal(setup->inflow.upper.count, 3);
  assert_near(setup->inflow.upper.times[1], 60, 0);
  assert_near(setup->inflow.upper.values[0], 1, 1e-15);
  assert_near(setup->inflow.upper.values[2], 2, 1e-14);
  assert_int_equal(setup->inflow.lower.count, 0);
  assert_near(setup->inflow.lower.function_scale, 0.01, 1e-17);
  assert_near(setup->inflow.holdup.values[0], 0.25, 0);

  setup = load_edited(
      "ends = { left = outflow {}, right = inflow { volume_flow = { upper = 0, lower = 2 } } },",
      NULL);
  assert_int_equal(setup->right.kind, TFM_INFLOW);
  assert_near(setup->inflow.lower.values[0], 20, 1e-14);
  assert_true(setup->inflow.holdup.count == 0 && setup->inflow.holdup.function_scale == 0);
}

TEST(a_file_of_rates_gives_each_fluid_its_column) {
  scratch_file("rates.csv", "Water (m/s),Time (min),FT-7,Gas rate\n1,0,5,3\n2,1,6,4\n");
  scratch_file("two.csv", "Elapsed (h),FT-101\n0,7\n1,8\n");
  scratch_file("bare.csv", "0 3 1\n60 4 2\n");
  static const struct {
    const char *edit;
    double time, upper, lower;
  } forms[] = {
      {INFLOW("superficial_velocity = csv 'rates.csv'"), 60, 4, 2},
      {INFLOW("superficial_velocity = csv 'bare.csv'"), 60, 4, 2},
      {INFLOW("superficial_velocity = { upper = csv 'rates.csv', lower = csv 'rates.csv' }"), 60, 4,
       2},
      {INFLOW("superficial_velocity = { upper = csv 'two.csv',"
              "                         lower = csv { 'rates.csv', column = 'ft-7' } }"),
       3600, 8, 6}};
  for (size_t i = 0; i < TFM_COUNT(forms); i++) {
    const tfm_inflow inflow = load_edited(forms[i].edit, NULL)->inflow;
    assert_near(inflow.upper.times[1], forms[i].time, 1e-12);
    assert_near(inflow.upper.values[1], forms[i].upper, 0);
    assert_near(inflow.lower.values[1], forms[i].lower, 0);
  }
}

TEST(a_butcher_table_is_made_square) {
  const tfm_butcher table =
      load_edited("time = { stop = 1, method = butcher { a = { {}, { 1 } }, b = { 0.5, 0.5 },\n"
                  "  order = 2, embedding = { 1, 0 }, embedding_order = 1 } },",
                  NULL)
          ->time.butcher;
  assert_int_equal(table.stages, 2);
  assert_memory_equal(table.a, ((double[]){0, 0, 1, 0}), 4 * sizeof(double));
  assert_memory_equal(table.c, ((double[]){0, 1}), 2 * sizeof(double));
  assert_true(table.order == 2 && table.embedding_order == 1 && table.embedding[0] == 1);
}

TEST(arkode_options_reach_the_integrator) {
  const tfm_time time =
      load_edited("arkode = { order = 5, scalar_tolerances = { 1e-6, 1e-9 }, init_step = 2,\n"
                  "  min_step = 1, max_step = 3, max_num_steps = 70, safety_factor = 0.8,\n"
                  "  controller = 'pi' },",
                  NULL)
          ->time;
  assert_true(time.order == 5 && time.rtol == 1e-6 && time.atol == 1e-9);
  assert_true(time.init_step == 2 && time.min_step == 1 && time.max_step == 3);
  assert_true(time.max_num_steps == 70 && time.safety_factor == 0.8);
  assert_string_equal(time.controller, "pi");
}

static json_t *settings_of(const char *edits) {
  json_t *settings = json_loads(load_edited(edits, NULL)->origin.settings, 0, NULL);
  require(settings, "the settings are not JSON");
  return settings;
}

static bool same_settings(const char *first, const char *second) {
  json_t *a = settings_of(first), *b = settings_of(second);
  const bool same = json_equal(a, b);
  json_decref(a);
  json_decref(b);
  return same;
}

TEST(settings_follow_the_meaning_and_not_the_spelling) {
  json_t *settings = settings_of("title = 'a \"b\" \\\\ é\\n',\nlength = '2 km',");
  assert_near(number_at(settings, "length"), 2000, 0);
  assert_near(number_at(settings, "gravity"), 9.81, 0);
  assert_string_equal(json_string_value(json_object_get(settings, "title")), "a \"b\" \\ é\n");
  json_decref(settings);
  assert_true(same_settings("time = { stop = 1, step = 0.5 },", "arkode = { fixed_step = 0.5 },"));
  assert_true(same_settings("initial = { holdup = function(s) return s * 0.3 end },",
                            "initial = { holdup = function(s) return s * 0.1 * 3 end },"));
  assert_false(
      same_settings("initial = { holdup = function(s) return s < 1 and 0.4 or 0.6 end },",
                    "initial = { holdup = function(s) return s > 1 and 0.4 or 0.6 end },"));
  assert_false(same_settings("friction = closure { wall = function(re) return 16 / re end },",
                             "friction = closure { wall = function(re) return 24 / re end },"));
  assert_false(same_settings(NO_LENGTH "profile = { { 0, 0 }, { 4, 1 }, { 9, 0 } },",
                             NO_LENGTH "profile = { { 0, 0 }, { 5, 1 }, { 9, 0 } },"));
}

TEST(the_description_has_units_and_params) {
  const char *text = NULL;
  tfm_error error;
  assert_succeeds(tfm_loaded_description(load_file(CASE("sloshing"), NULL), &text, &error), error);
  assert_contains(text, " 9.8 m/s2\n");
  assert_contains(text, "\nparam amplitude ");
}

static const char *source_of(const char *const *overrides) {
  const char *source = NULL;
  tfm_error error;
  assert_succeeds(
      tfm_loaded_source(load_file(CASE("sloshing"), overrides), 0, NULL, &source, &error), error);
  return source;
}

TEST(numbers_share_a_source_and_structure_does_not) {
  char *source = strdup(source_of(NULL));
  assert_string_equal(source, source_of(OVERRIDES("cells=9", "upper.density=1", "time.cfl=0.5")));
  assert_string_not_equal(source, source_of(OVERRIDES("surface_tension=0.04")));
  free(source);
}

TEST(every_example_loads) {
  glob_t found;
  assert_int_equal(glob(CASE("*"), 0, NULL, &found), 0);
  assert_at_least((double)found.gl_pathc, 12);
  for (size_t i = 0; i < found.gl_pathc; i++) {
    const tfm_origin origin = tfm_loaded_case(load_file(found.gl_pathv[i], NULL))->origin;
    assert_string_not_equal(origin.title, origin.name);
  }
  globfree(&found);
}

TEST(a_case_means_the_same_however_it_was_saved) {
  const char *plain = write_case("", "title = 'Café 1,5',\nlength = 2.5,");
  char *expected = strdup(tfm_loaded_case(load_file(plain, NULL))->origin.settings);
  static const char *const conversions[] = {"printf '\\357\\273\\277'; cat case.lua",
                                            "sed 's/$/\\r/' case.lua",
                                            "sed 's/$/\\r/' case.lua | iconv -f UTF-8 -t UTF-16"};
  for (size_t i = 0; i < TFM_COUNT(conversions); i++) {
    const char *path = scratch_file("données d'été/mon cas.lua", "");
    char command[256];
    snprintf(command, sizeof command, "(%s) > \"$0\"", conversions[i]);
    outcome saved = RUN("sh", "-c", command, path);
    assert_exit(saved, 0);
    outcome_free(&saved);
    const tfm_origin origin = tfm_loaded_case(load_file(path, NULL))->origin;
    assert_string_equal(origin.settings, expected);
    assert_string_equal(origin.name, "mon cas");
  }
  free(expected);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(defaults_are_those_of_the_reference),
      cmocka_unit_test(units_become_si),
      cmocka_unit_test(every_geometry_has_its_exact_area),
      cmocka_unit_test(the_egg_has_the_tabulated_area),
      cmocka_unit_test(holdup_is_sampled_on_cells_and_velocity_on_faces),
      cmocka_unit_test(ten_million_cells_are_sampled),
      cmocka_unit_test(a_dissipative_scheme_takes_dry_and_full_cells),
      cmocka_unit_test(a_vertical_riser_stays_vertical),
      cmocka_unit_test(roughness_is_in_metres_unless_it_says_otherwise),
      cmocka_unit_test(inflows_become_superficial_velocities),
      cmocka_unit_test(a_file_of_rates_gives_each_fluid_its_column),
      cmocka_unit_test(a_butcher_table_is_made_square),
      cmocka_unit_test(arkode_options_reach_the_integrator),
      cmocka_unit_test(settings_follow_the_meaning_and_not_the_spelling),
      cmocka_unit_test(the_description_has_units_and_params),
      cmocka_unit_test(numbers_share_a_source_and_structure_does_not),
      cmocka_unit_test(every_example_loads),
      cmocka_unit_test(a_case_means_the_same_however_it_was_saved),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
