/* Stepping a case and reading its state. A solver shares nothing with any other. */
#ifndef TWOFLUID_SOLVER_H
#define TWOFLUID_SOLVER_H

#include <twofluid/case.h>
#include <twofluid/generated.h>
#include <twofluid/status.h>

typedef struct tfm_solver tfm_solver;

TFM_API const char *tfm_version(void);

/* The case's arrays and the kernels must outlive the solver. */
TFM_API tfm_status tfm_solver_create(const tfm_case *setup, const tfm_kernels *kernels,
                                     tfm_solver **solver, tfm_error *error);
TFM_API void tfm_solver_destroy(tfm_solver *solver);

/* At most this many threads; 0, the default, leaves it to OpenMP. Results do not depend on it. */
TFM_API void tfm_solver_set_threads(tfm_solver *solver, int threads);

/* Steps to exactly `until`. After TFM_BREAKDOWN the solver goes no further. */
TFM_API tfm_status tfm_solver_advance(tfm_solver *solver, double until, tfm_error *error);

TFM_API double tfm_solver_time(const tfm_solver *solver);

/* Its tables name the solver's fields, trends, parameters and signals, with their units. */
TFM_API const tfm_model *tfm_solver_model(const tfm_solver *solver);

/* A field of the model, or of the grid such as "s_cell" or "area"; NULL for any other name. The
 * values are the solver's, and hold until it next changes. `count` may be NULL. */
TFM_API const double *tfm_solver_field_named(tfm_solver *solver, const char *name, size_t *count);

/* These refuse a name that the model lacks. A case's `param` may be named without "param.". */
TFM_API tfm_status tfm_solver_trend(tfm_solver *solver, const char *name, double *value,
                                    tfm_error *error);
TFM_API tfm_status tfm_solver_parameter(const tfm_solver *solver, const char *name, double *value,
                                        tfm_error *error);

/* Sets a parameter from now on, or replaces a signal by a constant. Refuses a parameter that the
 * energy depends on: edit the case, and make a new solver. */
TFM_API tfm_status tfm_solver_set_parameter(tfm_solver *solver, const char *name, double value,
                                            tfm_error *error);

/* Takes the method, the step and the ARKODE options of `time` from now on, in place of the case's.
 * Its `stop` is not read. A refusal of the method or the step leaves the solver as it was. */
TFM_API tfm_status tfm_solver_set_method(tfm_solver *solver, const tfm_time *time,
                                         tfm_error *error);

/* A state is this many numbers: the model's unknowns, in the order of their table. The time is the
 * first. A field on faces has one value more than there are cells, unless the duct is periodic. */
TFM_API size_t tfm_solver_state_size(const tfm_solver *solver);
TFM_API void tfm_solver_get_state(tfm_solver *solver, double *state);

/* The solver goes on from this state and its time, with the flows that are prescribed then. */
TFM_API tfm_status tfm_solver_set_state(tfm_solver *solver, const double *state, tfm_error *error);

/* The rates f of any state y, in dy/dt = f(y). This and the functions below leave the solver's own
 * state as it is, also after TFM_BREAKDOWN. An output may be the same array as the input. */
TFM_API tfm_status tfm_solver_rates(tfm_solver *solver, const double *state, double *rates,
                                    tfm_error *error);

/* Takes J = df/dy at a state. The time has no column in it. The unknowns that only count what has
 * passed, such as the lines of the energy budget, have no rows. */
TFM_API tfm_status tfm_solver_linearise(tfm_solver *solver, const double *state, tfm_error *error);
TFM_API tfm_status tfm_solver_apply_jacobian(tfm_solver *solver, const double *vector,
                                             double *product, tfm_error *error);

/* Solves (I - gamma J) solution = right_side. The factors are kept until J or gamma changes. */
TFM_API tfm_status tfm_solver_solve_jacobian(tfm_solver *solver, double gamma,
                                             const double *right_side, double *solution,
                                             tfm_error *error);

/* Each kind of warning is given once. NULL past the last. */
TFM_API const char *tfm_solver_warning(const tfm_solver *solver, size_t index);

#endif
