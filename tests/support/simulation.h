/* Solvers of Lua cases, inside the test's own process. Use the shared host's set-up for the group.
 */
#pragma once

#include "runtime/stepping/control.h"
#include "tests/support/loading.h"
#include "tests/support/program.h"

#define TEST_CASE(name) (SOURCE_DIR "/tests/runtime/cases/" name ".lua")

/* Holds a figure of docs/validation.md: at most ten times as large, or else at round-off. */
#define assert_figure(value, stated) assert_near(value, 0, fmax(10 * (stated), 1e-14))

typedef struct simulation {
  tfm_loaded *loaded;
  const tfm_case *setup;
  const tfm_kernels *kernels;
  tfm_solver *solver; /* NULL if it was refused */
  tfm_error error;
  size_t cells;
} simulation;

/* The format gives overrides, NAME=VALUE, with ';' between them. Only `try_` may be refused. */
simulation simulate(const char *path, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
simulation try_simulate(const char *path, const char *overrides);
void simulation_free(simulation *run);

/* Steps to a time and gives the diagnostics there. */
tfm_diagnostics advance(simulation *run, double until);

/* What a run's summary would say by now. */
typedef struct run_figures {
  const char *method, *stepping, *start;
  int order;
  long steps, step_attempts, error_test_failures, rhs_evaluations, unrelaxed_steps;
  double step, stable_step, energy_initial, pressure_gradient;
  double energy_budget_error, mass_error, volume_error, flow_error, least_slip_margin;
  bool ill_posed;
  double ill_posed_time, ill_posed_place;
} run_figures;

run_figures figures_of(const tfm_solver *solver);

/* Steps to time.stop through `outputs` equal parts, taking diagnostics at each. */
run_figures finish(simulation *run, int outputs);

const double *field_of(simulation *run, tfm_field field);
const double *named_field(simulation *run, const char *name);
double trend_of(simulation *run, const char *name);
double largest_difference(simulation *a, simulation *b, tfm_field field);
double largest_speed(simulation *run);

/* The least of three jumps in a row that alternate in sign, where that is largest. */
double zigzag_of(const double *holdup, size_t cells);

bool has_warning(const simulation *run, const char *part);
