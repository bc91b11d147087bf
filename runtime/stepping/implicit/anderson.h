/* Anderson's acceleration of an iteration with a fixed matrix (J. ACM 12, 1965). The last updates
 * make up for some of what that matrix lacks. It forms a mean of iterates, and so keeps the masses
 * that they keep. */
#pragma once

#include "runtime/core/vector.h"

/* The last three iterates, each after its update, and those updates. The newest is first. */
typedef struct tfm_anderson {
  N_Vector iterates[3], updates[3];
  int count; /* set it to 0 for a new matrix */
} tfm_anderson;

/* False without memory. Close it in either case. */
bool tfm_anderson_open(tfm_anderson *anderson, N_Vector like);
void tfm_anderson_close(tfm_anderson *anderson);

/* Takes an iterate that has just had its update, and gives whether it has changed that. */
bool tfm_anderson_improve(tfm_anderson *anderson, N_Vector iterate, N_Vector update,
                          N_Vector weights);
