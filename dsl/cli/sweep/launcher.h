/* Detects that mpirun or srun has started this process as one of several. */
#pragma once

/* The number of processes that the launcher says it has started: 1 without a launcher, and 0 where
 * it does not say. */
long tfm_launched_ranks(void);

/* For a sweep under a launcher, replaces this process by twofluid-mpi from the same folder. Only
 * that program links MPI, whose libraries would slow every start. Returns in all other cases, and
 * if that fails. */
void tfm_hand_over_to_mpi(char *const *line);
