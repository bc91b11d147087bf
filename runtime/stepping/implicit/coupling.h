/* What joins the matrices of a network's ducts. Each function is as its namesake in matrix.h, but
 * leaves the ducts' own Jacobians to the caller. */
#pragma once

#include "runtime/stepping/implicit/duct_matrix.h"

typedef struct tfm_coupling tfm_coupling;

/* False without memory. Destroy it in either case. */
bool tfm_coupling_create(tfm_system *system, tfm_duct_matrix *const *ducts, tfm_coupling **created);
void tfm_coupling_destroy(tfm_coupling *coupling);

/* At the context's state. It also fills the ducts' inputs. */
void tfm_coupling_linearise(tfm_coupling *coupling);

void tfm_coupling_hold(tfm_coupling *coupling, const double *held);

/* It factors each duct's matrix too, and finds its responses while that is in the cache. */
tfm_status tfm_coupling_factor(tfm_coupling *coupling, double gamma, const double *local_steps);

void tfm_coupling_solve(const tfm_coupling *coupling, double *values);
void tfm_coupling_list(const tfm_coupling *coupling, tfm_listed *list);
