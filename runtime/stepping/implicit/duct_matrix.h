/* The matrix I - gamma J of one duct. Each function is as its namesake in matrix.h. */
#pragma once

#include "runtime/core/system.h"
#include "runtime/stepping/implicit/listed.h"

typedef struct tfm_duct_matrix tfm_duct_matrix;

bool tfm_duct_has_jacobian(const tfm_system *system, tfm_jacobian_kind kind);

tfm_status tfm_duct_matrix_create(tfm_system *system, tfm_jacobian_kind kind,
                                  tfm_duct_matrix **created, tfm_error *error);
void tfm_duct_matrix_destroy(tfm_duct_matrix *matrix);

void tfm_duct_matrix_rates(tfm_duct_matrix *matrix, double *state, double *rate);
void tfm_duct_matrix_other_rates(tfm_duct_matrix *matrix, double *state, double *rate);

/* The context must have its state, and its signals at that time. */
void tfm_duct_matrix_linearise(tfm_duct_matrix *matrix);

void tfm_duct_matrix_hold(tfm_duct_matrix *matrix, const double *held);
tfm_status tfm_duct_matrix_factor(tfm_duct_matrix *matrix, double gamma, const double *local_steps);
void tfm_duct_matrix_solve(const tfm_duct_matrix *matrix, double *values);

/* Adds its entries and its derived numbers to those that the list has. */
void tfm_duct_matrix_list(tfm_duct_matrix *matrix, tfm_listed *list);

/* Of what the next solution reads, and with `partials` what the next factorisation does. It takes
 * NULL. */
void tfm_duct_matrix_prefetch(const tfm_duct_matrix *matrix, bool partials);
