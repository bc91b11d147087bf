/* Stage sums that are formed inside the model's pass, against the same sums formed beforehand. */
#include "runtime/stepping/run_state.h"
#include "tests/support/simulation.h"

enum { STEPS = 7 };

static void take_steps(simulation *run, long steps) {
  assert_succeeds(tfm_solver_advance_by(run->solver, 1e9, steps, &run->error), run->error);
}

static void assert_same_bits(const char *path, const char *settings, int cells) {
  simulation plain = simulate(path, "%s;cells=%d", settings, cells);
  simulation fused = simulate(path, "%s;cells=%d", settings, cells);
  tfm_system_fuse_sums(&plain.solver->system), tfm_system_fuse_sums(&fused.solver->system);
  assert_true(fused.solver->system.fuses_sums);
  if (cells < 200000) tfm_space_defer_sums(fused.solver->space, true);
  tfm_space_defer_sums(plain.solver->space, false);
  tfm_solver_set_threads(plain.solver, 1);
  take_steps(&plain, STEPS);
  /* A pause may come with a sum half formed, and the threads may change there. */
  for (int threads = 1, taken = 0; taken < STEPS; taken += threads, threads *= 2) {
    tfm_solver_set_threads(fused.solver, 5 - threads);
    take_steps(&fused, threads);
  }
  const tfm_field fields[] = {TFM_HOLDUP, TFM_U_UPPER, TFM_U_LOWER, TFM_PRESSURE};
  for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
    require(largest_difference(&plain, &fused, fields[i]) == 0, "%s on %d cells", settings, cells);
  assert_at_least(largest_speed(&fused), 1e-12);
  simulation_free(&plain), simulation_free(&fused);
}

TEST(any_grid_gives_the_same_bits) {
  const int cells[] = {128, 519, 2047, 2048, 2049, 20 * 2048 - 1, 20 * 2048, 200005};
  for (size_t i = 0; i < sizeof cells / sizeof *cells; i++)
    assert_same_bits(TEST_CASE("smooth"), "time.stop=1", cells[i]);
}

TEST(so_does_any_way_of_stepping) {
  const char *ways[] = {"time.method=ssprk3", "time.relaxation=true", "time.rtol=1e-9",
                        "time.method=ARKODE_VERNER_8_5_6", "scheme.order=8"};
  for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
    assert_same_bits(TEST_CASE("smooth"), ways[i], 30001);
}

TEST(so_do_open_ends_and_compressible_fluids) {
  assert_same_bits(CASE("faucet"), "time.stop=1", 30001);
  assert_same_bits(CASE("air_pocket"), "time.method=ssprk3", 30001);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_grid_gives_the_same_bits),
      cmocka_unit_test(so_does_any_way_of_stepping),
      cmocka_unit_test(so_do_open_ends_and_compressible_fluids),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
