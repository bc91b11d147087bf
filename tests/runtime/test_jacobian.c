/* Generated Jacobians against central differences of the rates, through the matrix that uses them.
 * TWOFLUID_TEST_ALL_TERMS=1 tries every combination of terms, which takes some minutes. */
#include "runtime/core/model.h"
#include "runtime/stepping/run_state.h"
#include "tests/support/simulation.h"

#include <stdio.h>

enum { TERMS = 8, STATES = 3 };

typedef struct probe {
  tfm_system *system;
  tfm_matrix *matrix;
  double *state, *direction, *moved, *ahead, *behind;
} probe;

/* The Jacobian leaves out the time, the budget's lines and a periodic duct's second seam face. */
static bool takes_part(const tfm_system *system, size_t part, size_t index) {
  const tfm_layout *layout = &system->layout;
  if (part > 0)
    return system->setup->left.kind != TFM_PERIODIC ||
           index < layout->parts[part].begin + layout->cells;
  return index > 0 && index < layout->scalars &&
         tfm_row_named(system->model.budget, system->model.unknowns.rows[index].name) < 0;
}

static double scale_of(const tfm_system *system, size_t part, size_t index) {
  const double scale = system->context.scales[part > 0 ? system->layout.scalars + part - 1 : index];
  return scale > 0 ? scale : 1e-3;
}

#define FOR_EACH_UNKNOWN(system, part, i)                                                          \
  for (size_t part = 0; (part) <= (system)->layout.fields; (part)++)                               \
    for (size_t i = (system)->layout.parts[part].begin; (i) < (system)->layout.parts[part].end;    \
         (i)++)                                                                                    \
      if (takes_part(system, part, i))

static void rates_at(const probe *at, double distance, double *rates) {
  for (size_t i = 0; i < at->system->layout.size; i++)
    at->moved[i] = at->state[i] + distance * at->direction[i];
  tfm_matrix_rates(at->matrix, at->moved, rates);
}

/* (I - gamma J)^-1 of (direction - gamma * difference) is the direction, if J is right. */
static double mismatch(const probe *at, uint64_t *seed) {
  const tfm_system *system = at->system;
  const double gamma = system->context.step, distance = 1e-8;
  FOR_EACH_UNKNOWN(system, part, i) {
    at->direction[i] = (2 * random_unit(seed) - 1) * scale_of(system, part, i);
    /* Even a wall moves, or its mirror image would put a limiter on its kink. */
    at->state[i] += 0.02 * (random_unit(seed) - 0.5) * at->state[i] + 1e-3 * at->direction[i];
  }
  rates_at(at, distance, at->ahead);
  rates_at(at, -distance, at->behind);
  for (size_t i = 0; i < system->layout.size; i++)
    at->ahead[i] = at->direction[i] - gamma * (at->ahead[i] - at->behind[i]) / (2 * distance);
  tfm_matrix_linearise(at->matrix, at->state, at->behind);
  assert_int_equal(tfm_matrix_factor(at->matrix, gamma, NULL), TFM_OK);
  tfm_matrix_solve(at->matrix, at->ahead);
  double worst = 0;
  FOR_EACH_UNKNOWN(system, part, i) {
    const double error = fabs(at->ahead[i] - at->direction[i]) / scale_of(system, part, i);
    if (!(error <= worst) && !isnan(worst)) worst = error;
  }
  return worst;
}

static void assert_parts_add_up(const probe *at) {
  const tfm_layout *layout = &at->system->layout;
  tfm_rates(at->system, at->state, at->moved);
  tfm_matrix_rates(at->matrix, at->state, at->ahead);
  tfm_matrix_other_rates(at->matrix, at->state, at->behind);
  for (size_t part = 0; part <= layout->fields; part++)
    for (size_t i = layout->parts[part].begin;
         i < (part ? layout->parts[part].end : layout->scalars); i++)
      assert_near(at->ahead[i] + at->behind[i], at->moved[i],
                  1e-9 * (fabs(at->ahead[i]) + fabs(at->behind[i])) + 1e-12);
}

static void check_and_free(simulation run, unsigned terms, int seed, tfm_jacobian_kind kind) {
  probe at = {&run.solver->system, .state = tfm_vector_values(run.solver->state)};
  double **arrays = tfm_arrays_create(4, at.system->layout.size);
  require(arrays, "no memory");
  at.direction = arrays[0], at.moved = arrays[1], at.ahead = arrays[2], at.behind = arrays[3];
  at.system->context.stiff_step = at.system->context.step;
  assert_succeeds(tfm_matrix_create(at.system, kind, &at.matrix, &run.error), run.error);
  uint64_t stream = (uint64_t)seed;
  for (int state = 0; state < STATES; state++) {
    const double error = mismatch(&at, &stream);
    require(error < 1e-5, "terms=%u seed=%d kind %d: %g", terms, seed, (int)kind, error);
    assert_at_most(error, 1e-5);
  }
  if (kind == TFM_STIFF_PART) assert_parts_add_up(&at);
  tfm_matrix_destroy(at.matrix);
  tfm_arrays_destroy(arrays);
  simulation_free(&run);
}

/* A ninth bit of `terms` gives several valves and sources. */
static void check(unsigned terms, int seed, tfm_jacobian_kind kind, bool compressible) {
  check_and_free(simulate(TEST_CASE("assorted"),
                          "terms=%u;seed=%d;sound=%d;several=%u;time.method=rk4", terms, seed,
                          compressible, terms >> TERMS),
                 terms, seed, kind);
}

/* Between them, these have each two terms together, apart, and both absent. */
static const unsigned COVERING[] = {0x00, 0xfe, 0xdf, 0x55, 0xaa, 0x33, 0xcc, 0x0f, 0xf0};

TEST(the_jacobian_matches_differences_whatever_the_terms) {
  const bool all = getenv("TWOFLUID_TEST_ALL_TERMS") != NULL;
  for (unsigned i = 0; i < (all ? 1U << TERMS : sizeof COVERING / sizeof *COVERING); i++) {
    check(all ? i : COVERING[i], (int)i + 1, TFM_WHOLE, false);
    if (all || i % 3 == 1) check(all ? i : COVERING[i], (int)i + 1, TFM_STIFF_PART, false);
  }
}

TEST(so_does_that_of_compressible_fluids) {
  const bool all = getenv("TWOFLUID_TEST_ALL_TERMS") != NULL;
  for (unsigned i = 1; i < (all ? sizeof COVERING / sizeof *COVERING : 3); i++)
    for (int seed = 1; seed <= (all ? 4 : 1); seed++)
      check(COVERING[i], 4 * (int)i + seed, seed == 4 ? TFM_STIFF_PART : TFM_WHOLE, true);
}

TEST(so_does_that_of_several_valves_and_sources) {
  for (int seed = 1; seed <= (getenv("TWOFLUID_TEST_ALL_TERMS") ? 24 : 3); seed++)
    check(seed % 3 == 0 ? 0x110 : 0x132, seed, TFM_WHOLE, seed % 2 == 0);
}

TEST(so_does_that_of_reservoirs_pumps_leaks_and_controllers) {
  for (int receives = 0; receives < 2; receives++)
    check_and_free(
        simulate(TEST_CASE("devices"), "case=assorted;receives=%s", receives ? "true" : "false"), 0,
        1 + receives, TFM_WHOLE);
}

int main(void) {
  /* Each kernel runs a few times, so it is not worth optimising. */
  char compiler[256];
  snprintf(compiler, sizeof compiler, "%s -O0", getenv("CC") ? getenv("CC") : "cc");
  setenv("CC", compiler, 1);
  const struct CMUnitTest tests[] = {
      long_test(the_jacobian_matches_differences_whatever_the_terms),
      cmocka_unit_test(so_does_that_of_compressible_fluids),
      cmocka_unit_test(so_does_that_of_several_valves_and_sources),
      long_test(so_does_that_of_reservoirs_pumps_leaks_and_controllers),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
