#include "runtime/core/root.h"
#include "runtime/studies/contour.h"
#include "tests/support/testing.h"

#include <float.h>

static double cube_less_two(double x, void *calls) {
  ++*(int *)calls;
  return x * x * x - 2;
}

TEST(a_smooth_root_is_found_to_round_off_in_few_calls) {
  int calls = 0;
  assert_near(tfm_find_root(cube_less_two, &calls, 0, -2, 4, 62), cbrt(2), 4 * DBL_EPSILON);
  assert_at_most(calls, 14);
}

static void cubic(size_t count, const double *x, double *values, void *context) {
  const double *zeros = context;
  for (size_t i = 0; i < count; i++)
    values[i] = (x[i] - zeros[0]) * (x[i] - zeros[1]) * (x[i] - zeros[2]);
}

TEST(roots_far_closer_than_the_samples_are_told_apart) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 600; trial++) {
    /* A close pair, and a third root at any distance from it on either side. */
    const double close = pow(10, -4 + 3 * random_unit(&seed));
    const double far = pow(10, -4 + 5 * random_unit(&seed));
    double zeros[3] = {10 * random_unit(&seed) - 5};
    zeros[1] = zeros[0] + (trial % 2 ? close : far);
    zeros[2] = zeros[1] + (trial % 2 ? far : close);
    const tfm_roots roots = tfm_scan_roots(cubic, zeros, -20, 20);
    require(roots.count == 3 && !roots.jumps, "%zu roots of %.9g, %.9g, %.9g", roots.count,
            zeros[0], zeros[1], zeros[2]);
    for (size_t i = 0; i < 3; i++)
      require(fabs(roots.x[i] - zeros[i]) < 1e-14, "%.17g for %.17g", roots.x[i], zeros[i]);
  }
}

static void step(size_t count, const double *x, double *values, void *context) {
  (void)context;
  for (size_t i = 0; i < count; i++)
    values[i] = x[i] < 0.3 ? x[i] - 1 : x[i];
}

TEST(a_jump_across_zero_is_no_root) {
  const tfm_roots roots = tfm_scan_roots(step, NULL, -1, 1);
  assert_int_equal(roots.count, 0);
  assert_true(roots.jumps);
  assert_near(roots.jump, 0.3, 1e-14);
}

/* A unit circle, and a straight line clear of it. */
static double circle_and_line(tfm_point point, void *context) {
  (void)context;
  return (hypot(point.x, point.y) - 1) * (point.y - 1.55);
}

typedef struct walk {
  int lines;
  double lengths[4], largest_value;
  tfm_point last;
} walk;

static void measure(tfm_point point, bool starts_line, void *context) {
  walk *so_far = context;
  so_far->lines += starts_line;
  require(so_far->lines >= 1 && so_far->lines <= 4, "%d lines", so_far->lines);
  if (!starts_line)
    so_far->lengths[so_far->lines - 1] += hypot(point.x - so_far->last.x, point.y - so_far->last.y);
  so_far->largest_value = fmax(so_far->largest_value, fabs(circle_and_line(point, NULL)));
  so_far->last = point;
}

TEST(open_and_closed_contours_come_whole_and_in_order) {
  enum { NODES = 40 };
  double axis[NODES], values[NODES * NODES];
  for (int i = 0; i < NODES; i++)
    axis[i] = -2 + 4.0 * i / (NODES - 1);
  for (int i = 0; i < NODES * NODES; i++)
    values[i] = circle_and_line((tfm_point){axis[i / NODES], axis[i % NODES]}, NULL);
  const tfm_contour_grid grid = {NODES, NODES, axis, axis, values, circle_and_line, NULL};
  walk walked = {0};
  assert_true(tfm_trace_contours(&grid, measure, &walked));
  assert_int_equal(walked.lines, 2);
  assert_near(walked.lengths[0], 4, 1e-14);
  assert_between(walked.lengths[1], 2 * M_PI - 0.005, 2 * M_PI);
  assert_at_most(walked.largest_value, 1e-14);

  tfm_point middle = {0};
  assert_true(tfm_contour_between(&grid, (tfm_point){1, 0}, (tfm_point){0, -1}, &middle));
  assert_near(middle.x, M_SQRT1_2, 1e-14);
  assert_near(middle.y, -M_SQRT1_2, 1e-14);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_smooth_root_is_found_to_round_off_in_few_calls),
      cmocka_unit_test(roots_far_closer_than_the_samples_are_told_apart),
      cmocka_unit_test(a_jump_across_zero_is_no_root),
      cmocka_unit_test(open_and_closed_contours_come_whole_and_in_order),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
