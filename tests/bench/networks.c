/* How a run's cost grows with the number of ducts. */
#include "tests/bench/timing.h"
#include "tests/support/program.h"

#include <omp.h>
#include <stdio.h>

static void time_threads(const char *path) {
  samples stepping[2];
  for (int round = 0; round < ROUNDS; round++)
    for (int i = 0; i < 2; i++) {
      outcome result = RUN(TWOFLUID, "run", path, "--set", "duct_count=400", "--threads",
                           i ? "2" : "1", "--json");
      assert_exit(result, 0);
      stepping[i].values[round] = number_at(result.json, "solve_seconds");
      outcome_free(&result);
    }
  print_figure("network: 400 ducts, steps on one thread / two", ratio(stepping[0], stepping[1]),
               "x");
}

void time_network_sizes(const char *filter) {
  if (!strstr("network", filter)) return;
  const char *path = SOURCE_DIR "/tests/bench/gas_mesh.lua",
             *sizes[] = {"duct_count=1000", "duct_count=100"};
  samples whole[2], stepping[2], bytes[2];
  expect_outcome(RUN(TWOFLUID, "check", path), 0, "");
  for (int round = 0; round < ROUNDS; round++)
    for (int i = 0; i < 2; i++) {
      const double began = omp_get_wtime();
      outcome result = RUN(TWOFLUID, "run", path, "--set", sizes[i], "--threads", "1", "--json");
      whole[i].values[round] = omp_get_wtime() - began;
      assert_exit(result, 0);
      stepping[i].values[round] = number_at(result.json, "solve_seconds");
      bytes[i].values[round] = result.peak_bytes;
      outcome_free(&result);
    }
  print_figure("network: 1,000 ducts / 100, the whole run", ratio(whole[0], whole[1]), "x");
  printf("    %.3g and %.3g s\n", median(whole[0]), median(whole[1]));
  print_figure("network: 1,000 ducts / 100, its steps alone", ratio(stepping[0], stepping[1]), "x");
  print_figure("network: 1,000 ducts / 100, memory", ratio(bytes[0], bytes[1]), "x");
  printf("    %.0f and %.0f MB\n", median(bytes[0]) / 1e6, median(bytes[1]) / 1e6);
  time_threads(path);
}
