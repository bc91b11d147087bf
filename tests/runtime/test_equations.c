/* The C interface for an integrator of the caller's own. */
#include "tests/support/simulation.h"

#include <stdio.h>

enum { MOST = 1024 };

static void rates_at(simulation *run, const double *state, double factor, const double *direction,
                     double *rates) {
  for (size_t i = 0; i < tfm_solver_state_size(run->solver); i++)
    rates[i] = state[i] + factor * direction[i];
  assert_succeeds(tfm_solver_rates(run->solver, rates, rates, &run->error), run->error);
}

static void step_with_rk4(simulation *run, double step, double *state) {
  static double stages[5][MOST];
  const double reach[] = {0, 0.5, 0.5, 1};
  for (size_t k = 0; k < 4; k++)
    rates_at(run, state, reach[k] * step, stages[k], stages[k + 1]);
  for (size_t i = 0; i < tfm_solver_state_size(run->solver); i++)
    state[i] += step * (stages[1][i] + 2 * stages[2][i] + 2 * stages[3][i] + stages[4][i]) / 6;
}

TEST(the_callers_own_rk4_gives_the_solvers_result) {
  const char *const paths[] = {CASE("gaussian"), CASE("sloshing"), CASE("manufactured")};
  for (size_t i = 0; i < 3; i++) {
    simulation own = simulate(paths[i], "time.step=0.01"),
               usual = simulate(paths[i], "time.step=0.01");
    double state[MOST];
    tfm_solver_get_state(own.solver, state);
    for (int step = 0; step < 50; step++)
      step_with_rk4(&own, 0.01, state);
    assert_near(tfm_solver_time(own.solver), 0, 0);
    assert_succeeds(tfm_solver_set_state(own.solver, state, &own.error), own.error);
    assert_near(tfm_solver_time(own.solver), 0.5, 1e-14);
    advance(&own, 1), advance(&usual, 1);
    assert_at_most(largest_difference(&own, &usual, TFM_HOLDUP), 1e-13);
    assert_at_most(largest_difference(&own, &usual, TFM_U_LOWER), 1e-13);
    assert_near(trend_of(&own, "energy_budget_error"), trend_of(&usual, "energy_budget_error"),
                1e-13);
    simulation_free(&own), simulation_free(&usual);
  }
}

static size_t first_field(const simulation *run) {
  const tfm_table unknowns = tfm_solver_model(run->solver)->unknowns;
  size_t count = 0;
  while (unknowns.rows[count].place == TFM_IN_DUCT)
    count++;
  return count;
}

/* The direction is that of the flow itself, so it meets every constraint. */
static void assert_jacobian(const char *path, const char *overrides, double time, double span) {
  simulation run = simulate(path, "%s", overrides), undisturbed = simulate(path, "%s", overrides);
  const size_t size = tfm_solver_state_size(run.solver);
  static double state[MOST], direction[MOST], product[MOST], sides[2][MOST], solution[MOST];
  require(size <= MOST, "the state has %zu numbers", size);
  advance(&run, time), advance(&undisturbed, time);
  tfm_solver_get_state(run.solver, state);
  rates_at(&run, state, 0, state, direction);
  direction[0] = 0;
  assert_succeeds(tfm_solver_linearise(run.solver, state, &run.error), run.error);
  assert_succeeds(tfm_solver_apply_jacobian(run.solver, direction, product, &run.error), run.error);
  rates_at(&run, state, -span, direction, sides[0]);
  rates_at(&run, state, span, direction, sides[1]);
  double largest = 0, longest = 0;
  for (size_t i = first_field(&run); i < size; i++)
    largest = fmax(largest, fabs(product[i])), longest = fmax(longest, fabs(direction[i]));
  assert_at_least(largest, 1e-8);
  for (size_t i = first_field(&run); i < size; i++)
    assert_near(product[i], (sides[1][i] - sides[0][i]) / (2 * span), 1e-5 * largest);

  for (size_t i = 0; i < size; i++)
    solution[i] = direction[i] - 0.3 * product[i];
  assert_succeeds(tfm_solver_solve_jacobian(run.solver, 0.3, solution, solution, &run.error),
                  run.error);
  assert_succeeds(tfm_solver_apply_jacobian(run.solver, direction, sides[0], &run.error),
                  run.error);
  for (size_t i = first_field(&run); i < size; i++) {
    assert_near(solution[i], direction[i], 1e-9 * longest);
    assert_near(sides[0][i], product[i], 0);
  }
  advance(&run, 2 * time), advance(&undisturbed, 2 * time);
  assert_near(largest_difference(&run, &undisturbed, TFM_U_LOWER), 0, 0);
  simulation_free(&run), simulation_free(&undisturbed);
}

TEST(the_jacobian_is_the_derivative_of_the_rates_and_solving_undoes_it) {
  assert_jacobian(CASE("gaussian"), "time.step=0.05", 1, 1e-4);
  assert_jacobian(CASE("sloshing"), "time.step=0.05", 1, 1e-4);
}

TEST(so_it_is_in_lines_of_either_model) {
  assert_jacobian(SOURCE_DIR "/cases/cvode/line.lua", ";", 100, 1e-3);
  assert_jacobian(CASE("manufactured"), "sound=true", 0.2, 1e-5);
  assert_jacobian(CASE("line_packing"), "cells=40", 300, 1e-3);
}

TEST(bad_states_and_calls_are_refused_and_change_nothing) {
  simulation run = simulate(CASE("gaussian"), ";");
  double state[MOST], before[MOST], after[MOST];
  tfm_solver_get_state(run.solver, before);
  tfm_solver_get_state(run.solver, state);
  assert_int_equal(tfm_solver_apply_jacobian(run.solver, state, after, &run.error), TFM_BAD_INPUT);
  assert_contains(run.error.message, "tfm_solver_linearise first");
  state[first_field(&run) + 3] = -0.1;
  assert_int_equal(tfm_solver_set_state(run.solver, state, &run.error), TFM_BAD_INPUT);
  assert_contains(run.error.message, "run dry at s = 0.16");
  state[first_field(&run) + 3] = NAN;
  assert_int_equal(tfm_solver_rates(run.solver, state, after, &run.error), TFM_BREAKDOWN);
  state[0] = -1;
  assert_int_equal(tfm_solver_set_state(run.solver, state, &run.error), TFM_BAD_INPUT);
  assert_int_equal(tfm_solver_set_method(run.solver, &(tfm_time){.method = "rk5"}, &run.error),
                   TFM_BAD_INPUT);
  assert_int_equal(tfm_solver_set_method(run.solver, &(tfm_time){.step = 5}, &run.error),
                   TFM_BAD_INPUT);
  assert_contains(run.error.message, "stability limit");
  tfm_solver_get_state(run.solver, after);
  assert_memory_equal(before, after, tfm_solver_state_size(run.solver) * sizeof(double));
  advance(&run, 0.1);
  assert_int_equal(figures_of(run.solver).steps, 100);
  simulation_free(&run);
}

TEST(the_method_can_change_between_steps) {
  simulation run = simulate(CASE("gaussian"), ";"), usual = simulate(CASE("gaussian"), ";");
  const tfm_time *const methods[] = {&(tfm_time){.method = "implicit", .order = 4, .rtol = 1e-9},
                                     &(tfm_time){.method = "imex", .step = 0.002},
                                     &(tfm_time){.method = "verner", .step = 0.05},
                                     &(tfm_time){.rtol = 1e-9}};
  const int orders[] = {4, 3, 6, 5};
  for (size_t i = 0; i < 4; i++) {
    const long steps = figures_of(run.solver).steps;
    assert_succeeds(tfm_solver_set_method(run.solver, methods[i], &run.error), run.error);
    advance(&run, (double)i + 1);
    assert_int_equal(figures_of(run.solver).order, orders[i]);
    if (methods[i]->step > 0)
      assert_near((double)(figures_of(run.solver).steps - steps), 1 / methods[i]->step, 1e-9);
  }
  advance(&usual, 4);
  assert_at_most(largest_difference(&run, &usual, TFM_HOLDUP), 1e-7);
  simulation_free(&run), simulation_free(&usual);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_callers_own_rk4_gives_the_solvers_result),
      cmocka_unit_test(the_jacobian_is_the_derivative_of_the_rates_and_solving_undoes_it),
      long_test(so_it_is_in_lines_of_either_model),
      cmocka_unit_test(bad_states_and_calls_are_refused_and_change_nothing),
      cmocka_unit_test(the_method_can_change_between_steps),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
