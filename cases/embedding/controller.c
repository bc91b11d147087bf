/* Steers the air flow of line.lua until the line's mean hold-up reaches a set point. */
#include "case.h" /* written by twofluid generate */

#include <math.h>
#include <stdio.h>
#include <twofluid/solver.h>

static const double set_point = 0.354028;
static const double interval = 10; /* s between two corrections */
static const double gain = 0.01;   /* relative change of the air flow, per second and hold-up */

static double mean_holdup(tfm_solver *solver) {
  size_t cells = 0;
  const double *holdup = tfm_solver_field(solver, TFM_HOLDUP, &cells);
  double sum = 0;
  for (size_t i = 0; i < cells; i++)
    sum += holdup[i];
  return sum / (double)cells;
}

static tfm_status control(tfm_solver *solver, const tfm_case *line, tfm_error *error) {
  /* An inflow is set as superficial velocities: volume flows over the duct's area. */
  const tfm_diagnostics start = tfm_solver_diagnostics(solver);
  const double area = line->section.area, water = start.flow_lower_left / area;
  double air = start.flow_upper_left / area;

  puts("time (s),air (kg/s),hold-up");
  for (int count = 0; count * interval <= line->time.stop; count++) {
    tfm_status status = tfm_solver_advance(solver, count * interval, error);
    if (status != TFM_OK) return status;
    const double holdup = mean_holdup(solver);
    if (count % 60 == 0)
      printf("%.0f,%.6f,%.6f\n", tfm_solver_time(solver), line->upper.density * air * area, holdup);

    air *= exp(gain * interval * (holdup - set_point));
    status = tfm_solver_set_inflow(solver, air, water, error);
    if (status != TFM_OK) return status;
  }
  return TFM_OK;
}

int main(void) {
  tfm_solver *solver = NULL;
  tfm_error error;
  tfm_status status = tfm_solver_create(&generated_case, &tfm_generated_kernels, &solver, &error);
  if (status == TFM_OK) {
    status = control(solver, &generated_case, &error);
    for (size_t i = 0; tfm_solver_warning(solver, i); i++)
      fprintf(stderr, "warning: %s\n", tfm_solver_warning(solver, i));
    tfm_solver_destroy(solver);
  }
  if (status != TFM_OK) fprintf(stderr, "%s\n", error.message);
  return (int)status;
}
