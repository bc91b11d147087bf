#include "runtime/stepping/implicit/anderson.h"

#include "runtime/core/error.h"

#include <math.h>

/* A larger share of an earlier iterate would trust a straight line too far. */
static const double LARGEST_SHARE = 2;

/* Keeps the least-squares problem regular where the updates are parallel. */
static const double RIDGE = 1 + 1e-6;

bool tfm_anderson_open(tfm_anderson *anderson, N_Vector like) {
  for (size_t i = 0; i < TFM_COUNT(anderson->iterates); i++)
    if (!(anderson->iterates[i] = like->ops->nvclone(like)) ||
        !(anderson->updates[i] = like->ops->nvclone(like)))
      return false;
  return true;
}

void tfm_anderson_close(tfm_anderson *anderson) {
  for (size_t i = 0; i < TFM_COUNT(anderson->iterates); i++) {
    N_VDestroy(anderson->iterates[i]);
    N_VDestroy(anderson->updates[i]);
  }
}

static void push(N_Vector *list, N_Vector newest) {
  tfm_vector_copy(list[1], list[2]);
  tfm_vector_copy(list[0], list[1]);
  tfm_vector_copy(newest, list[0]);
}

/* The shares of the two earlier iterates that make the mean of the updates least. */
static void find_shares(const tfm_anderson *anderson, N_Vector weights, double shares[2]) {
  double products[3][3];
  for (int i = 0; i < anderson->count; i++)
    for (int j = 0; j <= i; j++)
      products[i][j] = tfm_vector_product(anderson->updates[i], anderson->updates[j], weights);
  const double first = products[0][0] - products[1][0],
               first_squared = RIDGE * (first - products[1][0] + products[1][1]);
  shares[0] = first / first_squared, shares[1] = 0;
  if (anderson->count < 3) return;
  const double second = products[0][0] - products[2][0],
               second_squared = RIDGE * (second - products[2][0] + products[2][2]),
               mixed = first - products[2][0] + products[2][1],
               determinant = first_squared * second_squared - mixed * mixed;
  shares[0] = (first * second_squared - second * mixed) / determinant;
  shares[1] = (second * first_squared - first * mixed) / determinant;
}

bool tfm_anderson_improve(tfm_anderson *anderson, N_Vector iterate, N_Vector update,
                          N_Vector weights) {
  push(anderson->iterates, iterate);
  push(anderson->updates, update);
  if (anderson->count < 3) anderson->count++;
  if (anderson->count < 2) return false;
  double shares[2];
  find_shares(anderson, weights, shares);
  if (!(fabs(shares[0]) < LARGEST_SHARE && fabs(shares[1]) < LARGEST_SHARE)) return false;
  N_VLinearCombination(anderson->count, (double[]){1 - shares[0] - shares[1], shares[0], shares[1]},
                       anderson->iterates, iterate);
  return true;
}
