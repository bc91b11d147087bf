#include "runtime/start/network/rehearsal.h"

#include "runtime/compat/compat.h"
#include "runtime/core/error.h"
#include "runtime/start/solver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In s. What has come to rest after three years is steady. */
static const double END = 1e8;

enum { STEPS_A_SAMPLE = 5 };

typedef struct course {
  double least, most, last, travel;
} course;

/* The counters stay as the new solver has them. */
static void copy_fields(const tfm_system *system, const double *from, double *to) {
  TFM_FOR_SUBSYSTEMS(own, system) {
    for (size_t i = 0; i < own->layout.scalars; i++)
      if (own->model.unknowns.rows[i].traits & TFM_SETTLES)
        to[own->begin + i] = from[own->begin + i];
    for (size_t field = 1; field <= own->layout.fields; field++) {
      const tfm_span span = own->layout.parts[field];
      memcpy(to + own->begin + span.begin, from + own->begin + span.begin,
             (span.end - span.begin) * sizeof(double));
    }
  }
}

tfm_status tfm_rehearsal_begin(const tfm_solver *solver, const double *state,
                               tfm_rehearsal *rehearsal, tfm_error *error) {
  *rehearsal = (tfm_rehearsal){0};
  tfm_case held = *solver->system.setup;
  held.time = (tfm_time){.stop = held.time.stop};
  held.output = (tfm_output){.every = held.time.stop};
  TFM_TRY(tfm_solver_create_held(&held, solver->upgraded->kernels, &rehearsal->solver, error));
  tfm_system *system = &rehearsal->solver->system;
  for (size_t i = 0; i < system->signals.count; i++)
    system->signals.sources[i] = (tfm_signal_source){.constant = system->context.signals[i].value};
  copy_fields(system, state, tfm_vector_values(rehearsal->solver->state));
  tfm_absorb_change(rehearsal->solver);
  return TFM_OK;
}

static double mean_of(const tfm_system *duct, const char *field) {
  const double *values = duct->context.fields[tfm_row_named(duct->model.fields, field)];
  double sum = 0;
  for (ptrdiff_t cell = 0; cell < duct->grid.cells; cell++)
    sum += values[cell] * tfm_cell_length(&duct->grid, cell);
  return sum / duct->grid.length;
}

static void sample(tfm_solver *solver, course *courses, bool is_first) {
  tfm_solver_trends(solver);
  TFM_FOR_DUCTS(duct, &solver->system) {
    const double values[] = {mean_of(duct, "holdup"), log(fabs(mean_of(duct, "pressure")))};
    for (size_t i = 0; i < TFM_COUNT(values); i++, courses++) {
      const course so_far = is_first ? (course){values[i], values[i], values[i], 0} : *courses;
      *courses = (course){fmin(so_far.least, values[i]), fmax(so_far.most, values[i]), values[i],
                          so_far.travel + fabs(values[i] - so_far.last)};
    }
  }
}

static void find_largest_change(tfm_rehearsal *rehearsal, const course *courses, size_t count) {
  rehearsal->range = -1;
  for (size_t i = 0; i < count; i++) {
    const double range = courses[i].most - courses[i].least;
    if (!(range > rehearsal->range)) continue;
    rehearsal->range = range, rehearsal->duct = i / 2, rehearsal->of_pressure = i % 2;
    rehearsal->swings = courses[i].travel > 1.5 * range;
  }
}

tfm_status tfm_rehearse(tfm_rehearsal *rehearsal, long steps, double *state, tfm_error *error) {
  tfm_solver *solver = rehearsal->solver;
  const size_t count = 2 * tfm_duct_count(&solver->system);
  course *courses = calloc(count, sizeof *courses);
  if (!courses) return TFM_NO_MEMORY(error);
  const double began = tfm_solver_time(solver);
  tfm_status status = TFM_OK;
  sample(solver, courses, true);
  for (; status == TFM_OK && steps > 0 && tfm_solver_time(solver) < END; steps -= STEPS_A_SAMPLE) {
    status = tfm_solver_advance_by(solver, END, STEPS_A_SAMPLE, error);
    if (status == TFM_OK) sample(solver, courses, false);
  }
  find_largest_change(rehearsal, courses, count);
  free(courses);
  rehearsal->duration = tfm_solver_time(solver) - began;
  rehearsal->has_ended = tfm_solver_time(solver) >= END;
  if (status == TFM_OK) copy_fields(&solver->system, tfm_vector_values(solver->state), state);
  return status;
}
