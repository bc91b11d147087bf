/* Detects an MPI launcher from its environment variables, and switches to twofluid-mpi. */
#include "dsl/cli/sweep/launcher.h"

#include "runtime/core/error.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static long number_in(const char *variable) {
  const char *text = getenv(variable);
  return text ? strtol(text, NULL, 10) : 0;
}

long tfm_launched_ranks(void) {
  /* SLURM_NTASKS is left out, because it is also set for a batch script, which is one process. */
  static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
  for (size_t i = 0; i < TFM_COUNT(sizes); i++)
    if (number_in(sizes[i]) > 0) return number_in(sizes[i]);
  return getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("PMI_PORT") ? 0 : 1;
}

void tfm_hand_over_to_mpi(char *const *line) {
  if (!line[0] || !line[1] || strcmp(line[1], "sweep") != 0 || tfm_launched_ranks() == 1) return;
  static const char sibling[] = "twofluid-mpi";
  char path[PATH_MAX + sizeof sibling] = "";
  char *slash = readlink("/proc/self/exe", path, PATH_MAX) > 0 ? strrchr(path, '/') : NULL;
  if (!slash) return;
  memcpy(slash + 1, sibling, sizeof sibling);
  execv(path, line);
}
