#include "runtime/studies/linear/arnoldi.h"

#include <arpack/arpack.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* ARPACK keeps its state in static variables. */
static pthread_mutex_t arpack_lock = PTHREAD_MUTEX_INITIALIZER;

typedef struct arnoldi {
  tfm_operator operation;
  int size, wanted, basis, small_size;
  double tolerance;
  int options[11], pointers[14], *selected;
  double *residual, *vectors, *work, *small, *real, *imaginary, *spare;
} arnoldi;

/* ARPACK's own first vector would depend on its earlier calls. */
static void fill_start(const arnoldi *work) {
  for (int i = 0; i < work->size; i++)
    work->residual[i] = fmod(sqrt(2) * (i + 1.0) * (i + 1.0), 1) - 0.5;
  work->operation.apply(work->operation.context, work->residual);
}

/* Gives how many have converged. Their vectors then stand first among `vectors`. */
static int iterate(arnoldi *work, int most_restarts) {
  enum { SHIFTS = 0, RESTARTS = 2, CONVERGED = 4, MODE = 6, GIVEN_START = 1 };
  const size_t bytes = (size_t)work->size * sizeof(double);
  work->options[SHIFTS] = work->options[MODE] = 1, work->options[RESTARTS] = most_restarts;
  int task = 0, outcome = GIVEN_START;
  bool is_finite = true;
  fill_start(work);
  for (double *result = work->residual;;) {
    for (int i = 0; i < work->size; i++)
      is_finite &= fabs(result[i]) < 1e150;
    if (!is_finite) return 0; /* LAPACK would end the process */
    dnaupd_c(&task, "I", work->size, "LM", work->wanted, work->tolerance, work->residual,
             work->basis, work->vectors, work->size, work->options, work->pointers, work->work,
             work->small, work->small_size, &outcome);
    if (abs(task) != 1) break;
    result = memcpy(work->work + work->pointers[1] - 1, work->work + work->pointers[0] - 1, bytes);
    work->operation.apply(work->operation.context, result);
  }
  if (outcome < 0 || work->options[CONVERGED] == 0) return 0;
  dneupd_c(1, "A", work->selected, work->real, work->imaginary, work->vectors, work->size, 0, 0,
           work->spare, "I", work->size, "LM", work->wanted, work->tolerance, work->residual,
           work->basis, work->vectors, work->size, work->options, work->pointers, work->work,
           work->small, work->small_size, &outcome);
  return outcome == 0 ? work->options[CONVERGED] : 0;
}

/* A pair has two columns: the real part, and the imaginary one. */
static void collect(const arnoldi *work, int converged, tfm_eigenpairs *found) {
  const size_t size = (size_t)work->size;
  for (int i = 0; i < converged; i++) {
    const double *real = work->vectors + (size_t)i * size;
    const bool is_pair = work->imaginary[i] != 0;
    if (is_pair && i + 1 == converged) return;
    for (size_t k = 0; k < size; k++)
      found->vectors[found->count * size + k] = real[k] + I * (is_pair ? real[size + k] : 0);
    found->values[found->count++] = work->real[i] + I * work->imaginary[i];
    i += is_pair;
  }
}

bool tfm_find_largest(tfm_operator operation, tfm_arnoldi_request request, tfm_eigenpairs *found) {
  const size_t size = operation.size, basis = MIN(request.basis, size),
               small_size = 3 * basis * (basis + 2);
  *found = (tfm_eigenpairs){0};
  if (basis < 3) return true;
  arnoldi work = {operation,
                  (int)size,
                  (int)MIN(request.wanted, basis - 2),
                  (int)basis,
                  (int)small_size,
                  request.tolerance,
                  .selected = calloc(basis, sizeof(int)),
                  .residual = calloc((4 + basis) * size + small_size + 5 * basis, sizeof(double))};
  found->values = calloc(basis, sizeof *found->values);
  found->vectors = calloc(basis * size, sizeof *found->vectors);
  const bool has_memory = work.selected && work.residual && found->values && found->vectors;
  if (has_memory) {
    work.work = work.residual + size, work.vectors = work.work + 3 * size;
    work.small = work.vectors + basis * size, work.real = work.small + small_size;
    work.imaginary = work.real + basis, work.spare = work.imaginary + basis;
    pthread_mutex_lock(&arpack_lock);
    const int converged = iterate(&work, request.most_restarts);
    pthread_mutex_unlock(&arpack_lock);
    collect(&work, converged, found);
  }
  free(work.selected);
  free(work.residual);
  return has_memory;
}

void tfm_eigenpairs_release(tfm_eigenpairs *found) {
  free(found->values);
  free(found->vectors);
}
