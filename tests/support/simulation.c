#include "tests/support/simulation.h"

#include "runtime/studies/findings.h"

#include <stdio.h>

simulation try_simulate(const char *path, const char *overrides) {
  char text[1024], *rest = NULL;
  const char *list[32];
  tfm_request request = {.path = path, .overrides = list};
  snprintf(text, sizeof text, "%s", overrides);
  for (char *word = strtok_r(text, ";", &rest); word; word = strtok_r(NULL, ";", &rest))
    list[request.override_count++] = word;
  simulation run = {0};
  tfm_ready_kernels ready;
  assert_succeeds(tfm_host_load(shared_host(), &request, &run.loaded, &run.error), run.error);
  assert_succeeds(tfm_loaded_kernels(run.loaded, &ready, &run.error), run.error);
  run.setup = tfm_loaded_case(run.loaded);
  run.kernels = ready.kernels;
  run.cells = run.setup->cells;
  const tfm_status status = tfm_solver_create(run.setup, run.kernels, &run.solver, &run.error);
  require(status == TFM_OK || status == TFM_BAD_INPUT, "%s", run.error.message);
  return run;
}

simulation simulate(const char *path, const char *format, ...) {
  char overrides[1024];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(overrides, sizeof overrides, format, arguments);
  va_end(arguments);
  simulation run = try_simulate(path, overrides);
  require(run.solver, "%s: %s", overrides, run.error.message);
  return run;
}

void simulation_free(simulation *run) {
  tfm_solver_destroy(run->solver);
  tfm_loaded_free(run->loaded);
}

tfm_diagnostics advance(simulation *run, double until) {
  assert_succeeds(tfm_solver_advance(run->solver, until, &run->error), run->error);
  return tfm_solver_diagnostics(run->solver);
}

run_figures figures_of(const tfm_solver *solver) {
  const tfm_statistics run = tfm_solver_statistics(solver);
  json_t *records = tfm_records_of(tfm_solver_system(solver), TFM_SUMMARISED);
#define FROM_RUN(member) .member = run.member
#define RECORDED(member) .member = tfm_number_in(records, #member)
  const run_figures figures = {FROM_RUN(method),
                               FROM_RUN(stepping),
                               FROM_RUN(start),
                               FROM_RUN(order),
                               FROM_RUN(steps),
                               FROM_RUN(step_attempts),
                               FROM_RUN(error_test_failures),
                               FROM_RUN(rhs_evaluations),
                               FROM_RUN(unrelaxed_steps),
                               FROM_RUN(step),
                               FROM_RUN(stable_step),
                               RECORDED(energy_initial),
                               RECORDED(pressure_gradient),
                               RECORDED(energy_budget_error),
                               RECORDED(mass_error),
                               RECORDED(volume_error),
                               RECORDED(flow_error),
                               RECORDED(least_slip_margin),
                               RECORDED(ill_posed_time),
                               RECORDED(ill_posed_place),
                               .ill_posed = json_is_true(json_object_get(records, "ill_posed"))};
  json_decref(records);
  return figures;
}

run_figures finish(simulation *run, int outputs) {
  for (int output = 1; output <= outputs; output++)
    advance(run, run->setup->time.stop * ((double)output / outputs));
  return figures_of(run->solver);
}

const double *field_of(simulation *run, tfm_field field) {
  return tfm_solver_field(run->solver, field, NULL);
}

const double *named_field(simulation *run, const char *name) {
  const double *values = tfm_solver_field_named(run->solver, name, NULL);
  require(values, "there is no field %s", name);
  return values;
}

double trend_of(simulation *run, const char *name) {
  double value = NAN;
  assert_succeeds(tfm_solver_trend(run->solver, name, &value, &run->error), run->error);
  return value;
}

static double larger(double largest, double value) {
  return isnan(value) || fabs(value) > largest ? fabs(value) : largest;
}

double largest_difference(simulation *a, simulation *b, tfm_field field) {
  size_t count = 0;
  const double *first = tfm_solver_field(a->solver, field, &count), *second = field_of(b, field);
  double largest = 0;
  for (size_t i = 0; i < count; i++)
    largest = larger(largest, first[i] - second[i]);
  return largest;
}

double largest_speed(simulation *run) {
  const double *upper = field_of(run, TFM_U_UPPER), *lower = field_of(run, TFM_U_LOWER);
  double largest = 0;
  for (size_t face = 0; face <= run->cells; face++)
    largest = larger(larger(largest, upper[face]), lower[face]);
  return largest;
}

bool has_warning(const simulation *run, const char *part) {
  for (size_t index = 0; tfm_solver_warning(run->solver, index); index++)
    if (strstr(tfm_solver_warning(run->solver, index), part)) return true;
  return false;
}

double zigzag_of(const double *holdup, size_t cells) {
  double largest = 0;
  for (size_t i = 3; i < cells; i++) {
    const double first = holdup[i - 2] - holdup[i - 3], second = holdup[i - 1] - holdup[i - 2],
                 third = holdup[i] - holdup[i - 1];
    if (first * second < 0 && second * third < 0)
      largest = fmax(largest, fmin(fabs(second), fmin(fabs(first), fabs(third))));
  }
  return largest;
}
