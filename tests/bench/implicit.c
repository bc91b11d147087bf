/* The cost of implicit steps. */
#include "runtime/stepping/run_state.h"
#include "tests/bench/timing.h"
#include "tests/support/pvt_tables.h"
#include "tests/support/simulation.h"

#include <omp.h>
#include <stdio.h>

static void time_jacobian(const char *name, const char *path, const char *settings) {
  enum { CALLS = 300 };
  simulation run = simulate(path, "%s", settings);
  tfm_system *system = &run.solver->system;
  tfm_matrix *matrix = NULL;
  tfm_solver_set_threads(run.solver, 1);
  assert_succeeds(tfm_matrix_create(system, TFM_WHOLE, &matrix, &run.error), run.error);
  double *state = tfm_vector_values(run.solver->state),
         *rate = tfm_vector_overwrite(run.solver->spare);
  samples seconds[4];
  for (int round = 0; round < ROUNDS; round++)
    for (int part = 0; part < 4; part++) {
      const double began = omp_get_wtime();
      for (int call = 0; call < CALLS; call++) {
        if (part == 0) tfm_rates(system, state, rate);
        if (part == 1) tfm_matrix_linearise(matrix, state, rate);
        if (part == 2) assert_int_equal(tfm_matrix_factor(matrix, system->context.step, NULL), 0);
        if (part == 3) tfm_matrix_solve(matrix, rate);
      }
      seconds[part].values[round] = omp_get_wtime() - began;
    }
  print_figure(name, ratio(seconds[1], seconds[0]), "x");
  printf("    assembling and factoring %.3g x, one solution %.3g x\n",
         median(ratio(seconds[2], seconds[0])), median(ratio(seconds[3], seconds[0])));
  tfm_matrix_destroy(matrix);
  simulation_free(&run);
}

static void time_stiff_line(void) {
  samples seconds[2];
  long steps[2] = {0};
  for (int round = 0; round < ROUNDS; round++)
    for (int i = 0; i < 2; i++) {
      simulation run = simulate(TEST_CASE("trunk_line"), "time.method=%s", i ? "nil" : "ssprk3");
      steps[i] = finish(&run, 24).steps;
      seconds[i].values[round] = tfm_solver_statistics(run.solver).solve_seconds;
      simulation_free(&run);
    }
  print_figure("implicit: trunk line, explicit / default", ratio(seconds[0], seconds[1]), "x");
  printf("    %ld and %ld steps\n", steps[0], steps[1]);
}

/* Seconds for a day of 100 km in which the gas rate rises by half within an hour. */
static double time_gas_line(const char *settings, double *inventory, long *steps) {
  simulation run =
      simulate(TEST_CASE("gas_line"),
               "length=1e5;gas=20;liquid=2;ramp=1.5;over=3600;time.stop=86400;%s", settings);
  tfm_solver_set_threads(run.solver, 1);
  *steps = finish(&run, 24).steps;
  *inventory = trend_of(&run, "liquid_inventory");
  const double seconds = tfm_solver_statistics(run.solver).solve_seconds;
  simulation_free(&run);
  return seconds;
}

static void time_compressible_steps(void) {
  const char *settings[] = {"cells=500", "cells=500;time.method=ssprk3;time.cfl=0.68",
                            "cells=50000"};
  samples seconds[3];
  double inventories[3];
  long steps[3];
  for (int round = 0; round < ROUNDS; round++)
    for (int i = 0; i < 3; i++)
      /* The two long runs are timed once. */
      seconds[i].values[round] = i > 0 && round > 0
                                     ? seconds[i].values[0]
                                     : time_gas_line(settings[i], inventories + i, steps + i);
  print_figure("compressible: gas line, explicit / default", ratio(seconds[1], seconds[0]), "x");
  printf("    %ld and %ld steps; the inventories differ by %.2g\n", steps[1], steps[0],
         fabs(inventories[0] / inventories[1] - 1));
  print_figure("compressible: 50,000 cells / 500", ratio(seconds[2], seconds[0]), "x");
  printf("    %ld and %ld steps\n", steps[2], steps[0]);
}

/* The line is steady, and its pressure falls from 98 to 56 bar. */
static void time_fitted_law(const char *name, const char *settings, const char *law) {
  enum { CALLS = 300 };
  simulation runs[] = {simulate(TEST_CASE("gas_line"), "%s;law=%s", settings, law),
                       simulate(TEST_CASE("gas_line"), "%s", settings)};
  samples seconds[2];
  for (int round = 0; round < ROUNDS; round++)
    for (int i = 0; i < 2; i++) {
      tfm_solver *solver = runs[i].solver;
      tfm_solver_set_threads(solver, 1);
      double *state = tfm_vector_values(solver->state), *rate = tfm_vector_overwrite(solver->spare);
      const double began = omp_get_wtime();
      for (int call = 0; call < CALLS; call++)
        tfm_rates(&solver->system, state, rate);
      seconds[i].values[round] = (omp_get_wtime() - began) / CALLS / (double)runs[i].cells;
    }
  print_figure(name, ratio(seconds[0], seconds[1]), "x");
  printf("    %.3g and %.3g ns a cell\n", 1e9 * median(seconds[0]), 1e9 * median(seconds[1]));
  simulation_free(runs);
  simulation_free(runs + 1);
}

static void compare_steps(const char *name, const char *path, const char *const *settings,
                          int outputs) {
  samples seconds[2];
  tfm_statistics counts[2];
  for (int round = 0; round < ROUNDS; round++)
    for (int i = 0; i < 2; i++) {
      simulation run = simulate(path, "%s", settings[i]);
      tfm_solver_set_threads(run.solver, 1);
      finish(&run, outputs);
      counts[i] = tfm_solver_statistics(run.solver);
      seconds[i].values[round] = counts[i].solve_seconds / (double)counts[i].steps;
      simulation_free(&run);
    }
  print_figure(name, ratio(seconds[0], seconds[1]), "x");
  printf("    %.3g and %.3g ms a step; %ld and %ld steps, with %ld and %ld iterations\n",
         1e3 * median(seconds[0]), 1e3 * median(seconds[1]), counts[0].steps, counts[1].steps,
         counts[0].newton_iterations, counts[1].newton_iterations);
}

static void time_warm_steps(const char *name, bool water) {
  char *text = read_whole_file(SOURCE_DIR "/tests/bench/warm_line.lua", NULL);
  const char *path = scratch_file("warm_line.lua", text);
  free(text);
  write_pvt_file(
      "oil.tab",
      (pvt_style){
          .water = water, .pressures = 50, .temperatures = 50, .label = "oil", .gas = 0.12});
  compare_steps(name, path, (const char *[]){"warm=true", "warm=false"}, 200);
}

void time_implicit_steps(const char *filter) {
  if (strstr("table and wall", filter)) {
    time_warm_steps("table and wall / isothermal: a step", false);
    time_warm_steps("table and wall / isothermal: the same with water", true);
  }
  if (strstr("network", filter)) {
    compare_steps("network: 20 ducts / uncut, a step on 400 cells", TEST_CASE("cut_line"),
                  (const char *[]){"cell_count=400;pieces=20", "cell_count=400"}, 12);
    compare_steps("network: 20 ducts / uncut, a step on 2,000 cells", TEST_CASE("cut_line"),
                  (const char *[]){"cell_count=2000;pieces=20", "cell_count=2000"}, 12);
  }
  if (strstr("fitted law", filter)) {
    time_fitted_law("fitted law / linear: rates, polytropic", "cells=1000", "polytropic");
    time_fitted_law("fitted law / linear: rates, function", "cells=1000", "function");
    time_fitted_law("fitted law / linear: rates, polytropic, 40 cells", "cells=40", "polytropic");
  }
  if (strstr("compressible", filter)) time_compressible_steps();
  if (!strstr("implicit", filter)) return;
  time_jacobian("implicit: Jacobian / rates, trunk line", TEST_CASE("trunk_line"), "cells=1000");
  time_jacobian("implicit: Jacobian / rates, channel", CASE("gaussian"),
                "cells=1000;time.step=nil");
  time_jacobian("implicit: Jacobian / rates, pipe with Churchill", CASE("kelvin_helmholtz"),
                "cells=1000");
  time_stiff_line();
}
