/* What a solver keeps for an integrator of the caller's own. */
#pragma once

#include "runtime/stepping/implicit/matrix.h"

/* All is made when it is first needed. */
typedef struct tfm_equations {
  double *state, *rate;
  tfm_matrix *matrix;
  tfm_listed listed; /* empty until a product needs it */
  bool linearised;
  double gamma; /* that the matrix is factored with, or NaN */
} tfm_equations;

void tfm_equations_close(tfm_equations *equations);
