/* The matrix I - gamma J of an implicit step, where J is a model's generated Jacobian. */
#pragma once

#include "runtime/core/system.h"
#include "runtime/stepping/implicit/listed.h"

typedef struct tfm_matrix tfm_matrix;

/* Whether the kernels have this Jacobian, or can make it. */
bool tfm_has_jacobian(const tfm_system *system, tfm_jacobian_kind kind);

/* This may compile the Jacobian. Destroy it whatever the status. */
tfm_status tfm_matrix_create(tfm_system *system, tfm_jacobian_kind kind, tfm_matrix **created,
                             tfm_error *error);
void tfm_matrix_destroy(tfm_matrix *matrix);

/* The rates that J is the derivative of, and with TFM_STIFF_PART the rest of them. */
void tfm_matrix_rates(tfm_matrix *matrix, double *state, double *rate);
void tfm_matrix_other_rates(tfm_matrix *matrix, double *state, double *rate);

/* Takes J at a state. `scratch` is as large as one. */
void tfm_matrix_linearise(tfm_matrix *matrix, double *state, double *scratch);

/* From now on, a solution is zero for each cell of a field in the band that is not zero in `held`.
 * That array is as large as a state, and is read at each factorisation. */
void tfm_matrix_hold(tfm_matrix *matrix, const double *held);

/* TFM_BREAKDOWN if it is singular, and TFM_MACHINE_FAULT without memory. `local_steps`, unless it
 * is NULL, has a factor on gamma for each face and the cell to its right, and after those one for
 * the numbers of the whole duct. Each subsystem's begin at its `first_point`. */
tfm_status tfm_matrix_factor(tfm_matrix *matrix, double gamma, const double *local_steps);

/* In place, on values that are laid out as a state. */
void tfm_matrix_solve(const tfm_matrix *matrix, double *values);

/* J itself, sorted. False without memory. Release the list in either case. */
bool tfm_matrix_list(tfm_matrix *matrix, tfm_listed *list);
