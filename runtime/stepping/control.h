/* What the rest of the project needs of a solver beyond its public interface. */
#pragma once

#include "runtime/core/system.h"

#include <jansson.h>
#include <twofluid/solver.h>

/* Takes `steps` steps towards `until`, and up to 15 more if implicit ones cannot pause there.
 * Pausing does not change the solution. It has arrived when tfm_solver_time equals `until`. */
tfm_status tfm_solver_advance_by(tfm_solver *solver, double until, long steps, tfm_error *error);

/* TFM_BREAKDOWN unless the state is finite and in range. A solver that has arrived has checked. */
tfm_status tfm_solver_check(tfm_solver *solver, tfm_error *error);

typedef struct tfm_statistics {
  const char *method;
  const char *stepping; /* "fixed", "cfl", "adaptive" or "automatic" */
  const char *limit;    /* what has set most steps, or will set the first */
  int order;
  double likely_step; /* of those to come, as far as the start shows */
  double step;        /* the present one, before any shortening for an output */
  double stable_step; /* the largest that the initial state allows with this method */
  long steps, step_attempts, error_test_failures, rhs_evaluations;
  long implicit_steps, jacobians, newton_iterations, newton_failures;
  long unrelaxed_steps; /* where relaxation was asked for and had no root */
  double solve_seconds;
  double surge_volume, drain_rate; /* NaN without an outlet */
  bool surge_rising;
  const char *start; /* says which equilibrium or which frame the start took, or is NULL */
} tfm_statistics;

tfm_statistics tfm_solver_statistics(const tfm_solver *solver);

/* As tfm_solver_warning, with the gravest first. */
const char *tfm_solver_ranked_warning(const tfm_solver *solver, size_t index);

/* For a run that is never resumed, and whose peaks are not read. It may then reuse the rates of a
 * step's last stage under a signal too. */
void tfm_solver_begin_study(tfm_solver *solver);

/* The steps that something other than the case's step or tolerance has set, and what set most. */
typedef struct tfm_imposed {
  long steps;
  const char *limit;
} tfm_imposed;

tfm_imposed tfm_solver_imposed(const tfm_solver *solver);

/* The fields that describe the grid, and never change. */
enum { TFM_COORDINATE_COUNT = 7 };
extern const tfm_quantity tfm_coordinates[TFM_COORDINATE_COUNT];
enum { TFM_CELL_PLACES, TFM_FACE_PLACES };

/* One of those, of one of the system's ducts. NULL without memory. */
const double *tfm_solver_coordinate(tfm_solver *solver, size_t duct, size_t row);

const tfm_system *tfm_solver_system(const tfm_solver *solver);

/* Watches the state, and gives its trends in the order of the model's table. */
const double *tfm_solver_trends(tfm_solver *solver);

/* The mass flow of the "upper" or the "lower" fluid out of the end that faces the inlet. NaN
 * without an inlet, or without such a trend. */
double tfm_solver_delivered(tfm_solver *solver, const char *fluid);

/* A field by its row. One on cells has its end faces' values before its first and after its last.
 */
const double *tfm_solver_field_at(tfm_solver *solver, size_t row);

/* A system's records and parameters that have a trait, as an object. NULL without memory. */
json_t *tfm_records_of(const tfm_system *system, tfm_trait trait);

typedef struct tfm_stored_field {
  const char *name; /* in a network, as DUCT.name */
  size_t count;
  const double *values;
} tfm_stored_field;

/* All that a solver needs to go on: the fields of unknowns, and an object with the rest (time,
 * budget, statistics, warnings). */
typedef struct tfm_snapshot {
  size_t field_count;
  tfm_stored_field *fields;
  json_t *rest, *names; /* the second keeps the fields' names */
  bool older; /* it is from an earlier format, so what the model has gained since starts afresh */
  bool may_lack_rows; /* it is from an earlier release, which may lack a line of the budget */
} tfm_snapshot;

/* Its `rest` is NULL without memory. The arrays hold until the next step. */
tfm_snapshot tfm_solver_save(tfm_solver *solver);
void tfm_snapshot_release(tfm_snapshot *snapshot);

/* Unless a restored solver's surge volume is that of its own drain rate, this is true. The caller
 * then tells it, frame by frame, the volume of the lower fluid that had left by the outlets. */
bool tfm_solver_lacks_surge(const tfm_solver *solver);
void tfm_solver_add_surge(tfm_solver *solver, double time, double delivered);

/* Gives `absent` if the model has no such trend. */
double tfm_solver_trend_or(tfm_solver *solver, const char *name, double absent);

/* The rows of a subsystem's parameter or signal; -1 where it has none. */
typedef struct tfm_input_rows {
  ptrdiff_t parameter, signal;
} tfm_input_rows;

/* In a network, a name without a duct's before it stands for that of every subsystem. */
tfm_input_rows tfm_input_named(const tfm_system *own, const char *name);

/* tfm_solver_set_parameter without tfm_absorb_change, so that several can change at once. */
tfm_status tfm_solver_stage_parameter(tfm_solver *solver, const char *name, double value,
                                      tfm_error *error);

/* Takes up a change of the signals or the parameters between two steps. */
void tfm_absorb_change(tfm_solver *solver);

/* For a new solver of the same case. Refuses a snapshot that is incomplete or not finite. */
tfm_status tfm_solver_restore(tfm_solver *solver, const tfm_snapshot *snapshot, tfm_error *error);
