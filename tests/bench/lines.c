/* What an implicit step of a real line and its parts cost, in evaluations of the rates. */
#include "runtime/stepping/run_state.h"
#include "tests/bench/timing.h"
#include "tests/support/pvt_tables.h"
#include "tests/support/simulation.h"

#include <limits.h>
#include <omp.h>
#include <stdio.h>

typedef struct line {
  const char *name, *path, *settings;
  const char *grids[2], *short_steps; /* which both grids take, to one tolerance */
} line;

enum { RATES, JACOBIAN, FACTORS, SOLUTION, PART_COUNT };

/* What the rates cost depends on the flow, so each part is timed at states all along the run. */
enum { STATES = 24, CALLS = 30 };

/* The rates are of two states in turn, since a flash skips the state that it had last. */
static void add_parts(tfm_solver *solver, double seconds[PART_COUNT]) {
  double *states[] = {tfm_vector_values(solver->earlier), tfm_vector_values(solver->state)},
         *rate = tfm_vector_overwrite(solver->spare);
  tfm_matrix *matrix = solver->newton.matrix;
  const double gamma = 0.3 * solver->clock.length;
  const unsigned mode = tfm_flush_subnormals();
  for (int part = 0; part < PART_COUNT; part++) {
    const double began = omp_get_wtime();
    for (int call = 0; call < CALLS; call++) {
      if (part == RATES) tfm_rates(&solver->system, states[call % 2], rate);
      if (part == JACOBIAN) tfm_matrix_linearise(matrix, states[1], rate);
      if (part == FACTORS) assert_int_equal(tfm_matrix_factor(matrix, gamma, NULL), TFM_OK);
      if (part == SOLUTION) tfm_matrix_solve(matrix, rate);
    }
    seconds[part] += (omp_get_wtime() - began) / (CALLS * STATES);
  }
  tfm_restore_subnormals(mode);
}

static simulation on_one_thread(const char *path, const char *settings, const char *more) {
  simulation run = simulate(path, "%s;%s", settings, more);
  tfm_solver_set_threads(run.solver, 1);
  return run;
}

static tfm_statistics whole_run(const char *path, const char *settings, const char *more) {
  simulation run = on_one_thread(path, settings, more);
  const double stop = run.setup->time.stop, every = run.setup->output.every;
  for (int output = 1; tfm_solver_time(run.solver) < stop; output++)
    assert_succeeds(tfm_solver_advance(run.solver, fmin(output * every, stop), &run.error),
                    run.error);
  const tfm_statistics counts = tfm_solver_statistics(run.solver);
  simulation_free(&run);
  return counts;
}

static void time_step(const line *own) {
  samples step, parts[PART_COUNT];
  tfm_statistics counts;
  for (int round = 0; round < ROUNDS; round++) {
    counts = whole_run(own->path, own->settings, own->grids[0]);
    step.values[round] = counts.solve_seconds / (double)counts.steps;
    simulation run = on_one_thread(own->path, own->settings, own->grids[0]);
    double seconds[PART_COUNT] = {0};
    for (int state = 1; state <= STATES; state++) {
      advance(&run, run.setup->time.stop * state / STATES);
      add_parts(run.solver, seconds);
    }
    for (int part = 0; part < PART_COUNT; part++)
      parts[part].values[round] = seconds[part];
    simulation_free(&run);
  }
  char name[80];
  snprintf(name, sizeof name, "lines: %s, a step / rates", own->name);
  print_figure(name, ratio(step, parts[RATES]), "x");
  const double steps = (double)counts.steps;
  printf("    %ld steps of %.3g us, each with %.3g evaluations and %.2g Jacobians\n", counts.steps,
         1e6 * median(step), (double)counts.rhs_evaluations / steps,
         (double)counts.jacobians / steps);
  printf("    a Jacobian %.3g x, assembling and factoring %.3g x, one solution %.2g x\n",
         median(ratio(parts[JACOBIAN], parts[RATES])), median(ratio(parts[FACTORS], parts[RATES])),
         median(ratio(parts[SOLUTION], parts[RATES])));
}

static void time_finer_grid(const line *own) {
  samples seconds[2];
  tfm_statistics counts[2];
  char text[200];
  snprintf(text, sizeof text, "%s;%s", own->settings, own->short_steps);
  for (int round = 0; round < ROUNDS; round++)
    for (int fine = 0; fine < 2; fine++) {
      counts[fine] = whole_run(own->path, text, own->grids[fine]);
      seconds[fine].values[round] = counts[fine].solve_seconds;
    }
  snprintf(text, sizeof text, "lines: %s, ten times the cells", own->name);
  print_figure(text, ratio(seconds[1], seconds[0]), "x");
  printf("    %ld and %ld steps, with %ld and %ld iterations\n", counts[1].steps, counts[0].steps,
         counts[1].newton_iterations, counts[0].newton_iterations);
}

void time_lines(const char *filter) {
  if (!strstr("lines", filter)) return;
  char *text = read_whole_file(TEST_CASE("tie_back"), NULL), tie_back[PATH_MAX];
  snprintf(tie_back, sizeof tie_back, "%s", scratch_file("tie_back.lua", text));
  free(text);
  write_pvt_file("oil.tab",
                 (pvt_style){.pressures = 50, .temperatures = 50, .label = "oil", .gas = 0.12});
  const line lines[] = {{"slugging riser",
                         CASE("severe_slugging"),
                         "choke=0",
                         {"cells=160", "cells=1600"},
                         "time.stop=0.1;time.rtol=1e-2;arkode.max_step=2e-4"},
                        {"trunk line",
                         TEST_CASE("trunk_line"),
                         "ramp=1.5",
                         {"cells=300", "cells=3000"},
                         "time.method=implicit;time.rtol=1e-4;arkode.max_step=100"},
                        {"cool-down",
                         tie_back,
                         "time.stop=50400",
                         {"scheme.split=1", "scheme.split=10"},
                         "time.stop=3600;time.rtol=1e-4;arkode.max_step=10"},
                        {"network",
                         CASE("field"),
                         "tie_in=15",
                         {"scheme.split=1", "scheme.split=10"},
                         "time.stop=10800;time.rtol=1e-4;arkode.max_step=50"}};
  for (const line *own = lines; own < lines + sizeof lines / sizeof *lines; own++) {
    time_step(own);
    time_finer_grid(own);
  }
}
