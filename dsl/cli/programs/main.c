/* The program twofluid. */
#include "dsl/cli/dispatch.h"
#include "dsl/cli/sweep/launcher.h"

int main(int count, char **words) {
  (void)count;
  tfm_hand_over_to_mpi(words);
  return tfm_dispatch(words);
}
