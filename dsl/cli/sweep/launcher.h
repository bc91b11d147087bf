/* Telling that mpirun or srun has started this process as one of several. */
#ifndef TFM_LAUNCHER_H
#define TFM_LAUNCHER_H

#include <twofluid/status.h>

/* The number of processes that the launcher says it has started: 1 without a launcher, and 0 where
 * it does not say. */
long tfm_launched_ranks(void);

/* For a sweep among several ranks, becomes twofluid-mpi, which lies beside this program. Only that
 * one links MPI, whose libraries would slow every start. Returns if there is no need, or no way. */
void tfm_hand_over_to_mpi(char *const *line);

#endif
