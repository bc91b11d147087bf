/* Networks against the lines that they equal, against published ones, and against their balances.
 */
#include "runtime/core/error.h"
#include "runtime/stepping/run_state.h"
#include "tests/support/simulation.h"

#include <stdio.h>

static double part_trend(simulation *run, const char *part, const char *trend) {
  char name[96];
  snprintf(name, sizeof name, "%s_%s", part, trend);
  return trend_of(run, name);
}

TEST(a_line_cut_in_three_is_the_uncut_line) {
  simulation whole = simulate(TEST_CASE("cut_line"), "pieces=0"),
             cut = simulate(TEST_CASE("cut_line"), "pieces=3");
  for (int minutes = 0; minutes <= 60; minutes += 5) {
    advance(&whole, 60 * minutes), advance(&cut, 60 * minutes);
    const double drop = trend_of(&cut, "n0_pressure") - trend_of(&cut, "n3_pressure");
    assert_near(drop / trend_of(&whole, "pressure_drop"), 1, 0.01);
    assert_near(trend_of(&cut, "liquid_inventory") / trend_of(&whole, "liquid_inventory"), 1,
                0.005);
  }
  assert_near(tfm_solver_statistics(cut.solver).surge_volume /
                  tfm_solver_statistics(whole.solver).surge_volume,
              1, 0.02);
  assert_at_most(figures_of(cut.solver).mass_error, 1e-13);
  assert_at_most(figures_of(cut.solver).energy_budget_error, 1e-4);
  simulation_free(&whole), simulation_free(&cut);
}

/* The header's dye comes with 15 kg/s a branch, and by the end it has filled them. */
TEST(two_equal_branches_each_give_what_one_gives_at_half_the_flow) {
  static const char *const trends[] = {"pressure_drop", "liquid_inventory", "mass_flow_upper_right",
                                       "mass_flow_lower_right"};
  simulation one = simulate(TEST_CASE("branches"), "branches=1"),
             two = simulate(TEST_CASE("branches"), "branches=2");
  for (int minutes = 0; minutes <= 60; minutes += 10) {
    advance(&one, 60 * minutes), advance(&two, 60 * minutes);
    for (size_t i = 0; i < TFM_COUNT(trends); i++) {
      assert_near(part_trend(&two, "branch1", trends[i]) / part_trend(&one, "branch1", trends[i]),
                  1, 1e-3);
      assert_near(part_trend(&two, "branch2", trends[i]) / part_trend(&two, "branch1", trends[i]),
                  1, 1e-10);
    }
  }
  assert_near(trend_of(&two, "header_dye"), 1e-3, 1e-9);
  assert_near(trend_of(&two, "dye_total") / trend_of(&two, "mass_lower"), 1e-3, 1e-7);
  simulation_free(&one), simulation_free(&two);
}

/* The solution of GasSteadySim.jl, which leaves out inertia. */
TEST(the_gas_network_has_its_published_pressures_and_flows) {
  static const double pressures[] = {3675365, 3035568, 3001179, 3001874},
                      flows[] = {275, 226.9812, 76.98124, 48.01874, 125};
  simulation run = simulate(TEST_CASE("gas_network"), "%s", "");
  for (size_t i = 0; i < TFM_COUNT(pressures); i++)
    assert_near(part_trend(&run, (char[]){'n', (char)('2' + i), 0}, "pressure") / pressures[i], 1,
                0.005);
  for (size_t i = 0; i < TFM_COUNT(flows); i++)
    assert_near(part_trend(&run, (char[]){'p', (char)('1' + i), 0}, "mass_flow_upper_right") /
                    flows[i],
                1, 0.01);
  assert_false(has_warning(&run, "pumps.compressor"));
  simulation_free(&run);
}

TEST(long_cells_beside_a_compressor_are_warned_of) {
  simulation run = simulate(TEST_CASE("gas_network"), "cells=20");
  assert_true(has_warning(&run, "in the duct p2, the cells beside pumps.compressor are so long"));
  simulation_free(&run);
}

/* The solution of EPANET, through WNTR 1.5.0, in m3/s. */
TEST(the_water_network_has_its_published_flows) {
  static const double flows[] = {0.15,       0.0789255, 0.0710745, 0.029727, 0.0241985,
                                 -0.0591352, 0.1,       0.0408648, 0.0111378};
  simulation run = simulate(TEST_CASE("water_network"), "%s", "");
  for (size_t i = 0; i < TFM_COUNT(flows); i++)
    assert_near(part_trend(&run, (char[]){'P', (char)('1' + i), 0}, "mass_flow_lower_right") /
                    (1000 * flows[i]),
                1, 1e-3);
  assert_near((trend_of(&run, "R1_pressure") - trend_of(&run, "N7_pressure")) / 9810, 191 - 190.725,
              1e-3);
  simulation_free(&run);
}

/* A step of 1 bar passes by twice its pipe's share of the areas. The rest of it goes back. */
TEST(a_wave_splits_exactly_at_a_junction_of_three_pipes) {
  const double passed = 2 * 0.09 / (0.09 + 0.16 + 0.04);
  simulation run = simulate(TEST_CASE("three_pipes"), "%s", "");
  advance(&run, 1.8);
  const double pressures[] = {
      named_field(&run, "main.pressure")[75], named_field(&run, "first.pressure")[25],
      named_field(&run, "second.pressure")[75], trend_of(&run, "tee_pressure")};
  for (size_t i = 0; i < TFM_COUNT(pressures); i++)
    assert_near((pressures[i] - 1e6) / 1e5 / passed, 1, 0.005);
  assert_null(tfm_solver_warning(run.solver, 0));
  simulation_free(&run);
}

static void assert_balances_through_upsets(const char *overrides) {
  simulation run = simulate(TEST_CASE("two_wells"), "%s", overrides);
  const double steady = trend_of(&run, "dip_pressure");
  double fullest = 0, emptiest = 1;
  for (int minutes = 5; minutes <= 240; minutes += 5) {
    advance(&run, 60 * minutes);
    fullest = fmax(fullest, trend_of(&run, "dip_holdup")),
    emptiest = fmin(emptiest, trend_of(&run, "crest_holdup"));
  }
  assert_at_least(fullest, 1 - 1e-4);
  assert_at_most(emptiest, 1e-4);
  assert_at_most(figures_of(run.solver).mass_error, 1e-10);
  assert_at_most(figures_of(run.solver).energy_budget_error, 1e-10);
  assert_near(trend_of(&run, "dip_pressure") / steady, 1, 1e-3);
  simulation_free(&run);
}

TEST(masses_and_energy_balance_through_a_lost_well_a_shut_in_and_a_restart) {
  assert_balances_through_upsets("flashes=false");
}

TEST(so_do_those_of_a_black_oil_with_water) {
  assert_balances_through_upsets("flashes=true");
}

/* (I - gamma J)^-1 of (direction - gamma * difference) is the direction, if J is right. */
TEST(the_joined_matrix_is_the_jacobian_of_the_joined_rates) {
  simulation run = simulate(TEST_CASE("branches"), "branches=2");
  advance(&run, 600);
  tfm_system *system = &run.solver->system;
  const size_t size = system->layout.size;
  const double gamma = 0.05, distance = 1e-8;
  double **arrays = tfm_arrays_create(4, size), *state = tfm_vector_values(run.solver->state);
  double *direction = arrays[0], *moved = arrays[1], *ahead = arrays[2], *behind = arrays[3];
  uint64_t seed = 1;
  TFM_FOR_SUBSYSTEMS(own, system)
    for (size_t field = 1; field <= own->layout.fields; field++)
      for (size_t i = own->begin + own->layout.parts[field].begin;
           i < own->begin + own->layout.parts[field].end; i++) {
        state[i] = (state[i] + 1e-5) * (1 + 1e-3 * random_unit(&seed));
        direction[i] = state[i] * (random_unit(&seed) - 0.5);
      }
  for (int sign = -1; sign <= 1; sign += 2) {
    for (size_t i = 0; i < size; i++)
      moved[i] = state[i] + sign * distance * direction[i];
    tfm_rates(system, moved, sign > 0 ? ahead : behind);
  }
  for (size_t i = 0; i < size; i++)
    ahead[i] = direction[i] - gamma * (ahead[i] - behind[i]) / (2 * distance);
  tfm_matrix *matrix = NULL;
  assert_succeeds(tfm_matrix_create(system, TFM_WHOLE, &matrix, &run.error), run.error);
  tfm_matrix_linearise(matrix, state, behind);
  assert_int_equal(tfm_matrix_factor(matrix, gamma, NULL), TFM_OK);
  tfm_matrix_solve(matrix, ahead);
  double worst = 0;
  for (size_t i = 0; i < size; i++)
    if (direction[i] != 0) worst += pow((ahead[i] - direction[i]) / state[i], 2);
  assert_at_most(sqrt(worst), 1e-5);
  tfm_matrix_destroy(matrix);
  tfm_arrays_destroy(arrays);
  simulation_free(&run);
}

TEST(an_integrator_of_one_s_own_gets_the_state_and_the_jacobian) {
  simulation run = simulate(TEST_CASE("branches"), "branches=2"),
             other = simulate(TEST_CASE("branches"), "branches=2");
  advance(&run, 600);
  const size_t size = tfm_solver_state_size(run.solver);
  double **arrays = tfm_arrays_create(4, size), *state = arrays[0], *rates = arrays[1],
         *solution = arrays[2], *product = arrays[3];
  tfm_solver_get_state(run.solver, state);
  assert_succeeds(tfm_solver_set_state(other.solver, state, &run.error), run.error);
  assert_near(trend_of(&other, "header_pressure"), trend_of(&run, "header_pressure"), 0);
  assert_succeeds(tfm_solver_rates(run.solver, state, rates, &run.error), run.error);
  assert_succeeds(tfm_solver_linearise(run.solver, state, &run.error), run.error);
  assert_succeeds(tfm_solver_solve_jacobian(run.solver, 0.1, rates, solution, &run.error),
                  run.error);
  assert_succeeds(tfm_solver_apply_jacobian(run.solver, solution, product, &run.error), run.error);
  double misses = 0, changes = 0;
  for (size_t i = 0; i < size; i++)
    misses += fabs(solution[i] - 0.1 * product[i] - rates[i]), changes += fabs(0.1 * product[i]);
  assert_at_least(changes, 1e-3);
  assert_at_most(misses / changes, 1e-6);
  tfm_arrays_destroy(arrays);
  simulation_free(&run), simulation_free(&other);
}

TEST(a_duct_s_own_pressure_stays_its_own_whatever_its_name) {
  static const char *const ducts[] = {"first", "main", "second"};
  for (size_t own = 0; own < TFM_COUNT(ducts); own++) {
    simulation run = simulate(TEST_CASE("three_pipes"),
                              "nodes.source=closed;initial.pressure=2e6;ducts.%s.initial.holdup=1;"
                              "ducts.%s.initial.pressure=3e6",
                              ducts[own], ducts[own]);
    for (size_t i = 0; i < TFM_COUNT(ducts); i++) {
      char name[32];
      snprintf(name, sizeof name, "%s.pressure", ducts[i]);
      assert_near(named_field(&run, name)[50], i == own ? 3e6 : 2e6, 5e3);
    }
    simulation_free(&run);
  }
}

TEST(a_start_from_results_gives_each_junction_what_it_held) {
  static const char *const trends[] = {"dip_pressure",
                                       "dip_holdup",
                                       "dip_temperature",
                                       "dip_water_fraction",
                                       "climb_mass_flow_upper_left",
                                       "climb_mass_flow_water_left"};
  char *text = read_whole_file(TEST_CASE("two_wells"), NULL);
  const char *path = scratch_file("two_wells.lua", text);
  free(text);
  expect_outcome(
      RUN(TWOFLUID, "run", path, "--set", "flashes=true", "--set", "time.stop=1", "-o", "steady"),
      0, "");
  simulation steady = simulate(path, "flashes=true"),
             again = simulate(path, "flashes=true;initial.results=steady");
  for (size_t i = 0; i < TFM_COUNT(trends); i++)
    assert_near(trend_of(&again, trends[i]) / trend_of(&steady, trends[i]), 1, 1e-6);
  simulation_free(&steady), simulation_free(&again);
}

TEST(a_program_reads_and_sets_by_the_names_of_ducts) {
  simulation run = simulate(TEST_CASE("branches"), "branches=2");
  size_t count = 0;
  assert_non_null(tfm_solver_field_named(run.solver, "branch2.u_lower", &count));
  assert_int_equal(count, 31);
  assert_null(tfm_solver_field_named(run.solver, "holdup", &count));
  assert_succeeds(
      tfm_solver_set_parameter(run.solver, "branch2.friction.roughness", 2e-3, &run.error),
      run.error);
  double roughness = 0;
  assert_succeeds(
      tfm_solver_parameter(run.solver, "branch1.friction.roughness", &roughness, &run.error),
      run.error);
  assert_near(roughness, 5e-5, 0);
  advance(&run, 3600);
  const double smooth = trend_of(&run, "branch1_mass_flow_upper_right"),
               rough = trend_of(&run, "branch2_mass_flow_upper_right");
  assert_at_least(smooth / rough, 1.1);
  assert_near(smooth + rough, 6, 0.01);
  simulation_free(&run);
}

TEST(the_field_holds_its_manifold_and_the_annulus_passes_its_gas) {
  simulation field = simulate(CASE("field"), "%s", ""), well = simulate(CASE("annulus"), "%s", "");
  assert_near(trend_of(&field, "manifold_pressure"), 55e5, 1);
  assert_at_most(finish(&field, 12).energy_budget_error, 1e-12);
  assert_near(trend_of(&field, "manifold_pressure"), 55e5, 1e3);
  assert_at_most(finish(&well, 8).mass_error, 1e-12);
  assert_near(trend_of(&well, "tubing_mass_flow_upper_right"), 0.6, 1e-3);
  assert_near(trend_of(&well, "annulus_liquid_inventory"), 0, 1e-9);
  simulation_free(&field), simulation_free(&well);
}

static void assert_finishes(int seed, const char *overrides) {
  simulation run = simulate(TEST_CASE("random_network"), "seed=%d;%s", seed, overrides);
  assert_at_most(finish(&run, 6).mass_error, 1e-10);
  simulation_free(&run);
}

TEST(random_networks_of_one_fluid_start_steadily_and_finish) {
  for (int seed = 1; seed <= 50; seed++)
    assert_finishes(seed, seed % 2 ? "liquid=0" : "gas=0");
}

/* These have at most twelve ducts. Some have loops in which one branch stalls. */
TEST(so_do_small_ones_of_two_fluids) {
  static const int seeds[] = {9, 12, 22, 24, 28};
  for (size_t i = 0; i < TFM_COUNT(seeds); i++)
    assert_finishes(seeds[i], "upsets=true");
}

TEST(threads_across_the_ducts_change_no_bit) {
  simulation runs[2];
  for (int i = 0; i < 2; i++) {
    runs[i] = simulate(TEST_CASE("cut_line"), "pieces=3;cell_count=1800;time.stop=700");
    tfm_solver_set_threads(runs[i].solver, 1 + 2 * i);
    assert_int_equal(runs[i].solver->system.duct_threads, 1 + 2 * i);
    advance(runs + i, 700);
  }
  const tfm_layout *layout = &runs->solver->system.layout;
  for (const tfm_span *part = layout->parts; part <= layout->parts + layout->fields; part++)
    assert_memory_equal(tfm_vector_values(runs[0].solver->state) + part->begin,
                        tfm_vector_values(runs[1].solver->state) + part->begin,
                        (part->end - part->begin) * sizeof(double));
  simulation_free(runs), simulation_free(runs + 1);
}

TEST(the_rates_keep_nothing_that_a_failed_step_has_left) {
  simulation run = simulate(TEST_CASE("cut_line"), "pieces=3");
  const tfm_layout *layout = &run.solver->system.layout;
  double *rate = tfm_vector_overwrite(run.solver->spare);
  for (size_t i = 0; i < layout->size; i++)
    rate[i] = NAN;
  tfm_rates(&run.solver->system, tfm_vector_values(run.solver->state), rate);
  for (const tfm_span *part = layout->parts; part <= layout->parts + layout->fields; part++)
    for (size_t i = part->begin; i < part->end; i++)
      require(isfinite(rate[i]), "the rate %zu is not finite", i);
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      long_test(a_line_cut_in_three_is_the_uncut_line),
      cmocka_unit_test(two_equal_branches_each_give_what_one_gives_at_half_the_flow),
      long_test(the_gas_network_has_its_published_pressures_and_flows),
      long_test(long_cells_beside_a_compressor_are_warned_of),
      cmocka_unit_test(the_water_network_has_its_published_flows),
      cmocka_unit_test(a_wave_splits_exactly_at_a_junction_of_three_pipes),
      long_test(masses_and_energy_balance_through_a_lost_well_a_shut_in_and_a_restart),
      long_test(so_do_those_of_a_black_oil_with_water),
      cmocka_unit_test(the_joined_matrix_is_the_jacobian_of_the_joined_rates),
      cmocka_unit_test(an_integrator_of_one_s_own_gets_the_state_and_the_jacobian),
      long_test(a_duct_s_own_pressure_stays_its_own_whatever_its_name),
      long_test(a_start_from_results_gives_each_junction_what_it_held),
      cmocka_unit_test(a_program_reads_and_sets_by_the_names_of_ducts),
      long_test(the_field_holds_its_manifold_and_the_annulus_passes_its_gas),
      long_test(random_networks_of_one_fluid_start_steadily_and_finish),
      long_test(so_do_small_ones_of_two_fluids),
      long_test(threads_across_the_ducts_change_no_bit),
      long_test(the_rates_keep_nothing_that_a_failed_step_has_left),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
