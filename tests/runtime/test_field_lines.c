/* Lines drawn at random. FIELD_LINES in the environment gives their number, up to 200. */
#include "tests/support/simulation.h"

#define LINE TEST_CASE("field_line")

enum { SEEDS = 200, USUAL_COUNT = 24, FRAMES = 240, LATE_FRAMES = 20 };

typedef struct tally {
  int unsteady, compared, moved, faulty;
} tally;

static bool starts_steady(const simulation *run) {
  return !has_warning(run, "not steady");
}

static void compare_with_halved(simulation *run, int seed, tally *counts) {
  simulation halved = simulate(LINE, "seed=%d;scheme.split=2", seed);
  if (starts_steady(&halved)) {
    const double change = trend_of(&halved, "pressure_left") - trend_of(run, "pressure_left");
    counts->compared++;
    counts->moved += fabs(change) >= 0.02 * fabs(trend_of(run, "pressure_drop"));
  }
  simulation_free(&halved);
}

/* Of the mean over the last ten minutes, since a slug that passes a bend is no zigzag. */
static double late_zigzag(simulation *run) {
  double *mean = calloc(run->cells, sizeof *mean);
  require(mean, "no memory");
  for (int frame = 1; frame <= FRAMES; frame++) {
    advance(run, run->setup->time.stop * frame / FRAMES);
    for (size_t cell = 0; frame > FRAMES - LATE_FRAMES && cell < run->cells; cell++)
      mean[cell] += named_field(run, "holdup")[cell] / LATE_FRAMES;
  }
  const double zigzag = zigzag_of(mean, run->cells);
  free(mean);
  return zigzag;
}

static void try_line(int seed, tally *counts) {
  simulation run = simulate(LINE, "seed=%d", seed);
  if (starts_steady(&run)) {
    compare_with_halved(&run, seed, counts);
  } else {
    print_message("seed %d has no steady start\n", seed);
    counts->unsteady++;
  }
  const double at_start = zigzag_of(named_field(&run, "holdup"), run.cells);
  const double zigzag = fmax(at_start, late_zigzag(&run));
  const run_figures figures = figures_of(run.solver);
  if (!(figures.steps <= 10000 && zigzag <= 0.03 && figures.mass_error <= 1e-10 &&
        figures.energy_budget_error <= 0.01)) {
    print_error("seed %d: %ld steps, a zigzag of %g, a mass error of %g and a budget error of %g\n",
                seed, figures.steps, zigzag, figures.mass_error, figures.energy_budget_error);
    counts->faulty++;
  }
  simulation_free(&run);
}

TEST(random_lines_start_steady_stay_smooth_and_finish) {
  const char *given = getenv("FIELD_LINES");
  const int count = given ? (int)strtol(given, NULL, 10) : USUAL_COUNT;
  assert_in_range(count, 1, SEEDS);
  tally counts = {0};
  /* The stride takes in every route and every event early. */
  for (int i = 0; i < count; i++)
    try_line(1 + 7 * i % SEEDS, &counts);
  assert_at_most(counts.unsteady, 0.04 * count);
  assert_at_least(counts.compared, 0.9 * count);
  assert_at_most(counts.moved, 0.05 * counts.compared);
  assert_int_equal(counts.faulty, 0);
}

/* A level above a shut valve, a line without gas, and a full outlet that stops and starts again. */
TEST(full_cells_stop_no_run) {
  const char *const lines[] = {"seed=39", "seed=206", "seed=196;rigid=true"};
  for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
    simulation run = simulate(LINE, "%s", lines[i]);
    assert_at_most((double)finish(&run, FRAMES).steps, 10000);
    assert_at_most(largest_speed(&run), 100);
    simulation_free(&run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_lines_start_steady_stay_smooth_and_finish),
      cmocka_unit_test(full_cells_stop_no_run),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
