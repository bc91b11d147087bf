/* Steady open-channel flows with exact solutions, reached from several starts. */
#include "tests/support/simulation.h"

/* The air's weight takes its part from gravity. */
static const double buoyant = 9.81 * (1 - 1.2 / 1000);

static double error_in_l1(simulation *run, double (*exact)(const double *, double),
                          const double *river) {
  finish(run, 1);
  const double *level = named_field(run, "level"), *s = named_field(run, "s_cell");
  double error = 0, total = 0;
  for (size_t cell = 0; cell < run->cells; cell++) {
    error += fabs(level[cell] - exact(river, s[cell]));
    total += exact(river, s[cell]);
  }
  return error / total;
}

static double head_of(double discharge, double depth) {
  return depth + discharge * discharge / (2 * buoyant * depth * depth);
}

static double critical_depth(double discharge) {
  return cbrt(discharge * discharge / buoyant);
}

/* Bisects between the critical depth and `far`, which picks the branch. */
static double depth_at_head(double discharge, double head, double far) {
  double near = critical_depth(discharge);
  for (int i = 0; i < 60; i++) {
    const double middle = (near + far) / 2;
    *(head_of(discharge, middle) < head ? &near : &far) = middle;
  }
  return near;
}

static double thrust(double discharge, double depth) {
  return discharge * discharge / depth + buoyant * depth * depth / 2;
}

/* `river` is the discharge and the tailwater. */
static double over_bump(const double *river, double s) {
  const double discharge = river[0], bed = fmax(0, 0.2 - 0.05 * (s - 10) * (s - 10));
  const double from_tail = head_of(discharge, river[1]);
  const double from_crest = 1.5 * critical_depth(discharge) + 0.2;
  const double slow = depth_at_head(discharge, from_tail - bed, 10);
  if (from_tail > from_crest) return slow;
  const double free = depth_at_head(discharge, from_crest - bed, s < 10 ? 10 : 1e-3);
  return s > 10 && thrust(discharge, slow) > thrust(discharge, free) ? slow : free;
}

static double bump_error(double discharge, double tailwater, double surface, double height) {
  simulation run = simulate(CASE("river_bump"), "discharge=%g;tailwater=%g;surface=%g;height=%g",
                            discharge, tailwater, surface, height);
  const double error = error_in_l1(&run, over_bump, (const double[]){discharge, tailwater});
  simulation_free(&run);
  return error;
}

TEST(subcritical_flow_dips_over_a_bump) {
  assert_at_most(bump_error(4.42, 2, 2, 3), 2 * 3.3e-4);
  assert_at_most(bump_error(4.42, 2, 2.5, 3), 2 * 3.3e-4);
  /* From a dry bed, the bores from both ends meet and rise to 5 m. */
  assert_at_most(bump_error(4.42, 2, 0, 6), 2 * 9.2e-4);
}

TEST(transcritical_flow_leaves_a_bump_fast) {
  const double surfaces[] = {0, 0.66, 2.5};
  for (size_t i = 0; i < 3; i++)
    assert_at_most(bump_error(1.53, 0.66, surfaces[i], 3), 2 * 1.7e-3);
}

TEST(a_tailwater_holds_a_jump_behind_a_bump) {
  const double surfaces[] = {0, 0.33, 2.5};
  for (size_t i = 0; i < 3; i++)
    assert_at_most(bump_error(0.18, 0.33, surfaces[i], 3), 0.01);
}

static double with_jump(const double *unused, double s) {
  (void)unused;
  if (s <= 500) return critical_depth(2) * (0.9 - exp(-s / 250) / 6);
  const double decay = exp(-20 * (s / 1000 - 0.5));
  return critical_depth(2) *
         (1 + 0.8 * exp(s / 1000 - 1) + decay * (-0.348427 + decay * (0.552264 - decay * 0.55558)));
}

static double through_narrows(const double *unused, double s) {
  (void)unused;
  return 0.9 + 0.3 * exp(-20 * pow(s / 200 - 0.5, 2));
}

TEST(rough_rivers_settle_on_their_depths_from_dry_shallow_and_deep) {
  for (int depth = 0; depth <= 2; depth++) {
    simulation run = simulate(TEST_CASE("river"), "river=jump;depth=%d", depth);
    assert_at_most(error_in_l1(&run, with_jump, NULL), 2 * 7e-4);
    simulation_free(&run);
    run = simulate(TEST_CASE("river"), "river=narrows;depth=%d", depth);
    assert_at_most(error_in_l1(&run, through_narrows, NULL), 2 * 4.3e-4);
    simulation_free(&run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(subcritical_flow_dips_over_a_bump),
      long_test(transcritical_flow_leaves_a_bump_fast),
      long_test(a_tailwater_holds_a_jump_behind_a_bump),
      long_test(rough_rivers_settle_on_their_depths_from_dry_shallow_and_deep),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
