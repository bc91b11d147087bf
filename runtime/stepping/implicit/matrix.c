/* Each duct has a matrix of its own. In a network, coupling.c joins them. */
#include "runtime/stepping/implicit/matrix.h"

#include "runtime/core/error.h"
#include "runtime/core/network/network.h"
#include "runtime/core/network/threads.h"
#include "runtime/stepping/implicit/coupling.h"

#include <stdlib.h>

struct tfm_matrix {
  tfm_system *system;
  tfm_duct_matrix **ducts; /* and then NULL */
  tfm_coupling *coupling;  /* NULL for a single duct */
};

static tfm_duct_matrix *of_duct(const tfm_matrix *matrix, const tfm_system *own) {
  return matrix->ducts[own - matrix->system->subsystems];
}

bool tfm_has_jacobian(const tfm_system *system, tfm_jacobian_kind kind) {
  TFM_FOR_DUCTS(own, system)
    if (!tfm_duct_has_jacobian(own, kind)) return false;
  return true;
}

tfm_status tfm_matrix_create(tfm_system *system, tfm_jacobian_kind kind, tfm_matrix **created,
                             tfm_error *error) {
  tfm_matrix *matrix = *created = calloc(1, sizeof *matrix);
  if (!matrix) return TFM_NO_MEMORY(error);
  matrix->system = system;
  matrix->ducts =
      (tfm_duct_matrix **)calloc(system->subsystem_count + 1, sizeof(tfm_duct_matrix *));
  if (!matrix->ducts) return TFM_NO_MEMORY(error);
  TFM_FOR_DUCTS(own, system)
    TFM_TRY(tfm_duct_matrix_create(own, kind, matrix->ducts + (own - system->subsystems), error));
  if (!system->network) return TFM_OK;
  return tfm_coupling_create(system, matrix->ducts, &matrix->coupling) ? TFM_OK
                                                                       : TFM_NO_MEMORY(error);
}

void tfm_matrix_destroy(tfm_matrix *matrix) {
  if (!matrix) return;
  tfm_coupling_destroy(matrix->coupling);
  for (size_t i = 0; matrix->ducts && i < matrix->system->subsystem_count; i++)
    tfm_duct_matrix_destroy(matrix->ducts[i]);
  free((void *)matrix->ducts);
  free(matrix);
}

void tfm_matrix_rates(tfm_matrix *matrix, double *state, double *rate) {
  if (matrix->coupling)
    tfm_rates(matrix->system, state, rate);
  else
    tfm_duct_matrix_rates(*matrix->ducts, state, rate);
}

void tfm_matrix_other_rates(tfm_matrix *matrix, double *state, double *rate) {
  tfm_duct_matrix_other_rates(*matrix->ducts, state, rate);
}

static void linearise(void *context, tfm_system *duct) {
  const tfm_matrix *matrix = context;
  if (matrix->coupling) tfm_enter(matrix->system, duct);
  tfm_duct_matrix_linearise(of_duct(matrix, duct));
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the routines write it */
void tfm_matrix_linearise(tfm_matrix *matrix, double *state, double *scratch) {
  tfm_system *system = matrix->system;
  system->context.rate = scratch;
  tfm_take_state(system, state);
  if (matrix->coupling) tfm_coupling_linearise(matrix->coupling);
  tfm_share_ducts(system, linearise, matrix);
}

void tfm_matrix_hold(tfm_matrix *matrix, const double *held) {
  TFM_FOR_DUCTS(own, matrix->system)
    tfm_duct_matrix_hold(of_duct(matrix, own), held + own->begin);
  if (matrix->coupling) tfm_coupling_hold(matrix->coupling, held);
}

tfm_status tfm_matrix_factor(tfm_matrix *matrix, double gamma, const double *local_steps) {
  return matrix->coupling ? tfm_coupling_factor(matrix->coupling, gamma, local_steps)
                          : tfm_duct_matrix_factor(*matrix->ducts, gamma, local_steps);
}

void tfm_matrix_solve(const tfm_matrix *matrix, double *values) {
  if (matrix->coupling)
    tfm_coupling_solve(matrix->coupling, values);
  else
    tfm_duct_matrix_solve(*matrix->ducts, values);
}

bool tfm_matrix_list(tfm_matrix *matrix, tfm_listed *list) {
  const size_t size = matrix->system->layout.size;
  *list = (tfm_listed){.state_size = size, .size = size};
  if (matrix->coupling)
    tfm_coupling_list(matrix->coupling, list);
  else
    tfm_duct_matrix_list(*matrix->ducts, list);
  return tfm_listed_sort(list);
}
