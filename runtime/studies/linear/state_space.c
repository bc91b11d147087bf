#include "runtime/studies/linear/state_space.h"

#include "runtime/core/error.h"

#include <lapacke.h>
#include <stdlib.h>

bool tfm_state_space_create(tfm_state_space *model, size_t states, size_t inputs, size_t outputs) {
  *model = (tfm_state_space){states,
                             inputs,
                             outputs,
                             calloc(states * states, sizeof(double)),
                             calloc(states * inputs, sizeof(double)),
                             calloc(outputs * states, sizeof(double)),
                             calloc(outputs * inputs, sizeof(double))};
  return model->a && model->b && model->c && model->d;
}

void tfm_state_space_release(tfm_state_space *model) {
  free(model->a);
  free(model->b);
  free(model->c);
  free(model->d);
}

bool tfm_state_space_response(const tfm_state_space *model, double frequency,
                              double complex *response) {
  const size_t states = model->states, outputs = model->outputs;
  double complex *matrix = calloc(states * (states + model->inputs), sizeof *matrix);
  int *pivots = calloc(states, sizeof(int));
  bool solved = matrix && pivots;
  if (solved) {
    double complex *x = matrix + states * states;
    for (size_t i = 0; i < states * states; i++)
      matrix[i] = -model->a[i] + I * (i % (states + 1) == 0 ? frequency : 0);
    for (size_t i = 0; i < states * model->inputs; i++)
      x[i] = model->b[i];
    solved = LAPACKE_zgesv(LAPACK_COL_MAJOR, (int)states, (int)model->inputs, matrix, (int)states,
                           pivots, x, (int)states) == 0;
    for (size_t i = 0; i < outputs * model->inputs; i++) {
      response[i] = model->d[i];
      for (size_t k = 0; k < states; k++)
        response[i] += model->c[k * outputs + i % outputs] * x[i / outputs * states + k];
    }
  }
  free(matrix);
  free(pivots);
  return solved;
}

tfm_status tfm_eigenvalues(size_t size, double *matrix, double complex *values, tfm_error *error) {
  double *parts = calloc(2 * size, sizeof(double));
  if (!parts) return TFM_NO_MEMORY(error);
  const int fault = LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', (int)size, matrix, (int)size, parts,
                                  parts + size, NULL, 1, NULL, 1);
  for (size_t i = 0; i < size; i++)
    values[i] = parts[i] + I * parts[size + i];
  free(parts);
  return fault ? TFM_FAIL(error, TFM_BREAKDOWN, "LAPACK has not found the eigenvalues") : TFM_OK;
}
