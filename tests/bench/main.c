/* bench [TEXT] runs the rows whose name holds TEXT. It reports; no figure makes it fail. */
#include "tests/bench/timing.h"
#include "tests/support/loading.h"
#include "tests/support/testing.h"

int main(int count, char **words) {
  const char *filter = count > 1 ? words[1] : "";
  setenv("TWOFLUID_CACHE", scratch_path("cache"), 1);
  /* The rows that run in this process are of compiled passes, and the commands' are as a user's. */
  setenv("TWOFLUID_COMPILE", "all", 1);
  if (open_shared_host(NULL) != 0) return 1;
  unsetenv("TWOFLUID_COMPILE");
  /* First, since a child's peak memory starts from this process's. */
  time_commands(filter);
  time_network_sizes(filter);
  compare_stepping(filter);
  time_to_error(filter);
  time_implicit_steps(filter);
  time_lines(filter);
  return close_shared_host(NULL);
}
