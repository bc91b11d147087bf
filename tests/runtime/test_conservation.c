/* The central scheme against published states, and its invariants. */
#include "runtime/stepping/run_state.h"
#include "tests/support/simulation.h"

#include <stdio.h>

static void assert_invariants(const run_figures *statistics) {
  assert_figure(statistics->mass_error, 2e-15);
  assert_figure(statistics->volume_error, 2e-15);
  assert_figure(statistics->flow_error, 2e-15);
}

static void assert_reference_state(simulation *run, const char *name, double difference) {
  char path[512];
  snprintf(path, sizeof path, SOURCE_DIR "/tests/runtime/reference/%s.csv", name);
  char *text = read_whole_file(path, NULL), *cursor = strchr(text, '\n');
  const tfm_field columns[] = {TFM_S_CELL, TFM_HOLDUP,  TFM_PRESSURE,
                               TFM_S_FACE, TFM_U_UPPER, TFM_U_LOWER};
  double state_miss = 0, pressure_miss = 0;
  for (size_t row = 0; row < run->cells; row++)
    for (int column = 0; column < 6; column++) {
      const double miss = fabs(strtod(cursor + 1, &cursor) - field_of(run, columns[column])[row]);
      double *worst = columns[column] == TFM_PRESSURE ? &pressure_miss : &state_miss;
      *worst = miss <= *worst ? *worst : miss;
    }
  free(text);
  assert_figure(state_miss, difference);
  assert_at_most(pressure_miss, 1e-7);
}

TEST(the_standard_cases_meet_the_independent_solver) {
  const struct {
    const char *path, *conserve, *reference;
    double energy, difference, drift;
  } cases[] = {
      {CASE("gaussian"), "energy", "gaussian", 6.840296844003, 1.5e-14, 0},
      {CASE("sloshing"), "energy", "sloshing", 6.76235858445, 5.6e-15, 2.6e-14},
      {CASE("travelling_wave"), "energy", "travelling_wave", 35.66052480386, 3e-12, 1e-13},
      {CASE("pipe_gaussian"), "energy", "pipe_gaussian_energy", 0.1626894813236, 1.3e-14, 2.5e-14},
      {CASE("pipe_gaussian"), "momentum", "pipe_gaussian_momentum", 0.1626894813236, 2.3e-14, NAN},
  };
  for (int i = 0; i < 5; i++) {
    simulation run = simulate(cases[i].path, "scheme.conserve=%s", cases[i].conserve);
    const run_figures statistics = finish(&run, 30);
    assert_figure(statistics.energy_initial / cases[i].energy - 1, 7e-14);
    assert_reference_state(&run, cases[i].reference, cases[i].difference);
    assert_invariants(&statistics);
    const double drift = tfm_solver_diagnostics(run.solver).energy_drift;
    if (i < 4)
      assert_figure(drift, cases[i].drift);
    else
      assert_between(drift, -2.5e-7, -1.5e-7);
    assert_at_most(statistics.energy_budget_error, 1e-12);
    simulation_free(&run);
  }
}

TEST(energy_is_conserved_in_every_section) {
  const char *sections[] = {"rectangle", "pipe", "annulus", "random"};
  const double drifts[] = {1e-15, 1e-15, 5e-14, 1e-13, 7e-16}; /* the last is the sewer's */
  for (int i = 0; i < 5; i++) {
    simulation run = i == 4 ? simulate(CASE("egg_sewer"), ";")
                            : simulate(TEST_CASE("duct"), "section=%s;time.stop=20;time.step=0.001",
                                       sections[i]);
    const run_figures statistics = finish(&run, 20);
    assert_figure(tfm_solver_diagnostics(run.solver).energy_drift, drifts[i]);
    assert_at_least(largest_speed(&run), 1e-3);
    assert_invariants(&statistics);
    simulation_free(&run);
  }
}

static double momentum_change(const char *conserve) {
  simulation run = simulate(TEST_CASE("duct"),
                            "section=pipe;ends=periodic;speed=0.1;roughness=0.2;time.step=0.005;"
                            "scheme.conserve=%s",
                            conserve);
  const double before = advance(&run, 0).momentum, after = advance(&run, 4).momentum;
  simulation_free(&run);
  return fabs(after / before - 1);
}

TEST(only_the_momentum_form_conserves_momentum_in_a_pipe) {
  assert_figure(momentum_change("momentum"), 1e-15);
  assert_at_least(momentum_change("energy"), 1e-8);
}

enum { CELLS = 40 };

/* Relative to the largest flux. */
static double local_law_miss(simulation *run) {
  tfm_solver *solver = run->solver;
  tfm_system *system = &solver->system;
  const tfm_diagnostics now = tfm_solver_diagnostics(solver);
  const double total = now.energy, area = run->setup->section.area;
  const double mixture = (now.flow_upper_left + now.flow_lower_left) / area;
  double pressure[CELLS];
  memcpy(pressure, field_of(run, TFM_PRESSURE), sizeof pressure);
  /* Along a step that is the state's rate, the energy's slope is its exact rate. */
  double *state = tfm_vector_values(solver->state);
  tfm_rates(system, state, tfm_vector_overwrite(solver->spare));
  N_VLinearSum(1, solver->state, -1, solver->spare, solver->earlier);
  system->context.earlier = tfm_vector_values(solver->earlier);
  tfm_call(system, system->model.energy_law, state);
  double *flux = system->context.fields[1];
  const double *energy_rate = system->context.fields[0], *energy = system->context.fields[2];
  double sum = (energy[0] + energy[CELLS]) / 2;
  for (int face = 1; face < CELLS; face++)
    sum += energy[face];
  require(fabs(sum * area * system->grid.mean_length / total - 1) < 1e-14, "the faces miss energy");

  double miss = 0, scale = 0;
  for (int cell = 0; cell < CELLS; cell++) {
    flux[cell] += mixture * pressure[cell];
    scale = fmax(scale, fabs(flux[cell]));
  }
  const bool periodic = run->setup->left.kind == TFM_PERIODIC;
  for (int face = 0; face <= CELLS; face++) {
    const double left = face > 0 ? flux[face - 1] : periodic ? flux[CELLS - 1] : 0;
    const double right = face < CELLS ? flux[face] : periodic ? flux[0] : 0;
    const double owned = periodic || (face > 0 && face < CELLS) ? 1 : 0.5;
    const double imbalance =
        fabs(owned * system->grid.mean_length * energy_rate[face] + right - left);
    miss = imbalance <= miss ? miss : imbalance;
  }
  return miss / scale;
}

TEST(the_local_energy_law_holds_on_every_face_of_random_states) {
  const char *settings[] = {"section=channel", "section=pipe;ends=periodic", "section=random",
                            "section=random;ends=periodic", "section=annulus;hills=0.03"};
  double worst = 0;
  for (int seed = 0; seed < 50; seed++) {
    simulation run =
        simulate(TEST_CASE("duct"), "%s;seed=%d;roughness=1;speed=1", settings[seed % 5], seed);
    const double miss = local_law_miss(&run);
    worst = miss <= worst ? worst : miss;
    simulation_free(&run);
  }
  assert_at_most(worst, 1e-14);
}

TEST(the_error_is_second_order_in_space) {
  const char *sections[] = {"section=channel", "section=pipe;ends=periodic;speed=0.1"};
  for (int i = 0; i < 2; i++) {
    /* Tripling the grid keeps the cells' centres. */
    simulation runs[3];
    double differences[2] = {0};
    for (int level = 0, cells = 40; level < 3; level++, cells *= 3) {
      runs[level] = simulate(TEST_CASE("duct"), "%s;cells=%d;time.step=0.002", sections[i], cells);
      finish(runs + level, 1);
    }
    for (int level = 0; level < 2; level++)
      for (size_t cell = 0; cell < runs[level].cells; cell++)
        differences[level] =
            fmax(differences[level], fabs(field_of(runs + level, TFM_HOLDUP)[cell] -
                                          field_of(runs + level + 1, TFM_HOLDUP)[3 * cell + 1]));
    assert_near(log(differences[0] / differences[1]) / log(3), 2, 0.05);
    for (int level = 0; level < 3; level++)
      simulation_free(runs + level);
  }
}

TEST(a_shape_that_describes_a_circle_agrees_with_the_pipe) {
  simulation pipe = simulate(TEST_CASE("duct"), "section=pipe;with_friction=1;time.step=0.01");
  simulation circle = simulate(TEST_CASE("duct"), "section=circle;with_friction=1;time.step=0.01");
  finish(&pipe, 1);
  finish(&circle, 1);
  assert_figure(largest_difference(&pipe, &circle, TFM_HOLDUP), 1e-15);
  assert_figure(largest_difference(&pipe, &circle, TFM_U_LOWER), 1e-15);
  simulation_free(&pipe);
  simulation_free(&circle);
}

TEST(closed_ends_do_not_leak_in_any_stage) {
  simulation run = simulate(TEST_CASE("duct"), "speed=0.1;roughness=0.3;time.method=verner");
  const double before = advance(&run, 0).liquid_inventory;
  const tfm_diagnostics after = advance(&run, 4);
  assert_near(after.liquid_inventory / before, 1, 1e-14);
  assert_true(after.flow_lower_left == 0 && after.flow_upper_right == 0);
  assert_true(has_warning(&run, "pressure impulse"));
  simulation_free(&run);
}

TEST(the_examples_without_an_exact_answer_keep_their_masses_and_budget) {
  const char *const paths[] = {CASE("pipe_sloshing"), CASE("tilted_pipe"), CASE("own_closure")};
  const double budgets[] = {1e-13, 2e-5, 2e-5};
  for (size_t i = 0; i < 3; i++) {
    simulation run = simulate(paths[i], ";");
    const run_figures figures = finish(&run, 10);
    assert_at_most(figures.mass_error, 1e-13);
    assert_at_most(figures.energy_budget_error, budgets[i]);
    simulation_free(&run);
  }
}

TEST(threads_give_the_same_bits) {
  const char *settings[] = {"ends=periodic;speed=0.1;time.relaxation=true",
                            "section=pipe;with_friction=1;time.rtol=1e-6"};
  for (int i = 0; i < 2; i++) {
    simulation runs[3];
    for (int threads = 1; threads <= 3; threads++) {
      simulation *run = runs + threads - 1;
      *run = simulate(TEST_CASE("duct"), "%s;cells=40001;time.stop=0.001", settings[i]);
      tfm_solver_set_threads(run->solver, threads);
      assert_int_equal(run->solver->system.threads, threads);
      finish(run, 1);
      assert_true(largest_difference(runs, run, TFM_HOLDUP) == 0);
      assert_true(largest_difference(runs, run, TFM_PRESSURE) == 0);
      assert_true(largest_difference(runs, run, TFM_U_LOWER) == 0);
    }
    for (int run = 0; run < 3; run++)
      simulation_free(runs + run);
  }
}

TEST(a_layer_that_runs_dry_stops_the_central_scheme_with_the_way_out) {
  simulation run =
      simulate(write_case("", "inclination = 20,"), "cells=40;initial.holdup=0.1;time.step=0.01");
  assert_int_equal(tfm_solver_advance(run.solver, 6, &run.error), TFM_BREAKDOWN);
  assert_contains(run.error.message, "stopped at t = ");
  assert_contains(run.error.message, "the lower layer ran dry at s = ");
  const double place = strtod(strstr(run.error.message, "at s = ") + 7, NULL);
  assert_at_most(field_of(&run, TFM_HOLDUP)[(int)(place / 0.05)], 0);
  assert_contains(run.error.message, "scheme.advection = \"limited\"");
  assert_int_equal(tfm_solver_advance(run.solver, 6, &run.error), TFM_BREAKDOWN);
  simulation_free(&run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_standard_cases_meet_the_independent_solver),
      cmocka_unit_test(energy_is_conserved_in_every_section),
      cmocka_unit_test(only_the_momentum_form_conserves_momentum_in_a_pipe),
      cmocka_unit_test(the_local_energy_law_holds_on_every_face_of_random_states),
      cmocka_unit_test(the_error_is_second_order_in_space),
      cmocka_unit_test(a_shape_that_describes_a_circle_agrees_with_the_pipe),
      cmocka_unit_test(closed_ends_do_not_leak_in_any_stage),
      cmocka_unit_test(the_examples_without_an_exact_answer_keep_their_masses_and_budget),
      cmocka_unit_test(threads_give_the_same_bits),
      cmocka_unit_test(a_layer_that_runs_dry_stops_the_central_scheme_with_the_way_out),
  };
  return cmocka_run_group_tests(tests, open_shared_host, close_shared_host);
}
