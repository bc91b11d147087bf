/* The commands on unequal cells and varying sections. */
#include "runtime/studies/distance.h"
#include "tests/support/flows.h"

/* Cells that grow smoothly to 4.5 times the first one's length. */
static const char hump[] =
    "local places = {}\n"
    "for i = 0, 60 do places[i + 1] = 2 * (math.exp(i / 40) - 1) / (math.exp(1.5) - 1) end\n"
    "return { geometry = channel { height = 0.1 }, length = 2, cells = faces(places),\n"
    "  upper = { density = 800 }, lower = { density = 1000 }, ends = 'closed',\n"
    "  initial = { holdup = function(s) return 0.5 + 0.05 * math.cos(math.pi * s) end },\n"
    "  time = { stop = 2, step = 0.02 } }\n";

/* Unequal cells, two shapes and a varying roughness. */
static const char well[] =
    "local step = param('step', 4)\n"
    "return { geometry = annulus { outer_diameter = 0.2,\n"
    "    inner_diameter = along { { step, 0.05 }, { step, 0.08 } } },\n"
    "  profile = { { 0, 0 }, { 7, 0 }, { 10, -0.1 } }, cells = graded { longest = 1 },\n"
    "  upper = { density = 1.2, viscosity = 1.8e-5 }, lower = { density = 998, viscosity = 1e-3 "
    "},\n"
    "  friction = churchill { roughness = along { { 0, 1e-5 }, { 10, 1e-4 } } },\n"
    "  ends = { left = inflow { superficial_velocity = { upper = 1, lower = 0.1 } },\n"
    "    right = outflow {} },\n"
    "  initial = { holdup = 0.5, u_upper = 2, u_lower = 0.2 },\n"
    "  time = { stop = 1, step = 0.01 }, output = { every = 0.5, probes = { 1, 9 } } }\n";

static int write_cases(void **unused) {
  (void)unused;
  scratch_file("hump.lua", hump);
  scratch_file("well.lua", well);
  return 0;
}

TEST(check_gives_the_ranges_of_cells_and_sections) {
  outcome result = RUN(TWOFLUID, "check", "well.lua");
  assert_exit(result, 0);
  assert_contains(result.out, "area 0.02639 to 0.02945 m2");
  assert_contains(result.out, "in 2 shapes");
  assert_contains(result.out, "11 cells of 0.75 to 1 m");
  outcome_free(&result);
  result = RUN(TWOFLUID, "check", "well.lua", "--json");
  assert_near(number_at(result.json, "shortest_cell"), 0.75, 1e-12);
  assert_near(number_at(result.json, "longest_cell"), 1, 1e-12);
  assert_near(number_at(result.json, "least_area"), M_PI / 4 * (0.04 - 0.0064), 1e-14);
  assert_near(number_at(result.json, "greatest_area"), M_PI / 4 * (0.04 - 0.0025), 1e-14);
  outcome_free(&result);
}

TEST(a_stretched_grid_converges_at_second_order) {
  json_t *summary = SUMMARY("converge", "hump.lua", "--in", "space");
  assert_near(number_at(item_of(summary, "levels", 3), "cells"), 480, 0);
  assert_near(number_at(summary, "order"), 2, 0.1);
  json_t *split =
      SUMMARY("converge", "hump.lua", "--in", "space", "--levels", "3", "--set", "scheme.split=2");
  const double error = number_at(item_of(summary, "levels", 1), "error");
  assert_near(number_at(item_of(split, "levels", 0), "error"), error, 1e-3 * error);
  json_decref(summary);
  json_decref(split);
  EXPECT(2, "180 is no multiple of 120", TWOFLUID, "converge", "hump.lua", "--in", "space",
         "--cells", "60,120,180");
}

/* The finer hold-up is a parabola, with a step at s = 4. */
TEST(errors_count_by_length_and_a_step_adds_none) {
  double faces[] = {0, 1, 4, 6, 10}, finer_faces[] = {0, 0.5, 1, 2.5, 4, 5, 6, 8, 10};
  double holdups[4], finer_holdups[8], rest[9] = {0}, moving[9] = {[7] = 7, [8] = 2};
  for (size_t i = 0; i < 8; i++) {
    finer_holdups[i] = pow((finer_faces[i] + finer_faces[i + 1]) / 20, 2) / 4 + (i < 4 ? 0 : 0.5);
    if (i < 4) holdups[i] = pow((faces[i] + faces[i + 1]) / 20, 2) / 4 + (i < 2 ? 0 : 0.5);
  }
  const tfm_quantity on_cells = {.place = TFM_ON_CELLS}, on_faces = {.place = TFM_ON_FACES};
  const tfm_final_state coarse = {
      .cells = 4,
      .count = 3,
      .faces = faces,
      .fields = {{on_cells, holdups, NULL}, {on_faces, rest, NULL}, {on_faces, rest, NULL}}};
  tfm_final_state finer = {
      .cells = 8,
      .count = 3,
      .faces = finer_faces,
      .speed = 2,
      .fields = {{on_cells, finer_holdups, NULL}, {on_faces, rest, NULL}, {on_faces, rest, NULL}}};
  assert_at_most(tfm_distance_between(&coarse, &finer, TFM_L2).whole, 1e-15);
  holdups[0] += 0.3;
  assert_near(tfm_distance_between(&coarse, &finer, TFM_L2).whole, sqrt(0.1 * 0.3 * 0.3 / 3),
              1e-15);
  finer.fields[TFM_COMPARED_U_LOWER].values = moving;
  assert_near(tfm_distance_between(&coarse, &finer, TFM_L2).whole,
              sqrt((0.1 * 0.3 * 0.3 + 0.2) / 3), 1e-15);
  const tfm_distance mean = tfm_distance_between(&coarse, &finer, TFM_L1);
  assert_near(mean.fields[TFM_COMPARED_HOLDUP], 0.1 * 0.3, 1e-15);
  assert_near(mean.fields[TFM_COMPARED_U_LOWER], 0.2 * 2, 1e-15);
  assert_near(tfm_distance_between(&coarse, &finer, TFM_MAX).fields[TFM_COMPARED_U_LOWER], 2,
              1e-15);
}

TEST(compare_finds_a_methods_order_on_unequal_cells) {
  json_t *summary = SUMMARY("compare", "hump.lua", "--methods", "ssprk3", "--steps", "0.02,0.01");
  const double coarse = number_at(item_of(summary, "runs", 0), "error");
  assert_near(log2(coarse / number_at(item_of(summary, "runs", 1), "error")), 3, 0.1);
  json_decref(summary);
}

TEST(resuming_notices_a_moved_step_or_face) {
  EXPECT(0, "", TWOFLUID, "run", "well.lua", "-o", "begun", "--set", "time.stop=0.5");
  EXPECT(2, "geometry.inner_diameter", TWOFLUID, "run", "well.lua", "-o", "begun", "--resume",
         "--set", "step=5");
  EXPECT(2, "cells.faces", TWOFLUID, "run", "well.lua", "-o", "begun", "--resume", "--set",
         "step=4.001");
  EXPECT(0, "", TWOFLUID, "run", "well.lua", "-o", "begun", "--resume");
}

TEST(a_generated_project_gives_the_same_bits_as_run) {
  EXPECT(0, "", TWOFLUID, "generate", "well.lua", "-o", "project");
  EXPECT(0, "", "cmake", "-S", "project", "-B", "project/build");
  EXPECT(0, "", "cmake", "--build", "project/build");
  EXPECT(0, "", TWOFLUID, "run", "well.lua", "-o", "run");
  EXPECT(0, "", "project/build/solver", "-o", "solved", "--threads", "1", "--quiet");
  assert_int_equal(assert_results_whole("solved"), 3);
  assert_same_results("run", "solved");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(check_gives_the_ranges_of_cells_and_sections),
      cmocka_unit_test(a_stretched_grid_converges_at_second_order),
      cmocka_unit_test(errors_count_by_length_and_a_step_adds_none),
      cmocka_unit_test(compare_finds_a_methods_order_on_unequal_cells),
      cmocka_unit_test(resuming_notices_a_moved_step_or_face),
      cmocka_unit_test(a_generated_project_gives_the_same_bits_as_run),
  };
  return cmocka_run_group_tests(tests, write_cases, NULL);
}
