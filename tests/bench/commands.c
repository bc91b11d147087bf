/* The cost of whole commands, from start to exit. */
#include "tests/bench/timing.h"
#include "tests/support/program.h"

#include <omp.h>
#include <stdio.h>
#include <sys/resource.h>

#define TIMED(result, ...) timed(result, (const char *const[]){__VA_ARGS__, "--json", NULL})

/* Seconds. Keeps the command's JSON if asked to. */
static double timed(json_t **document, const char *const *words) {
  const double began = omp_get_wtime();
  outcome result = finish_program(start_program(words));
  const double seconds = omp_get_wtime() - began;
  assert_exit(result, 0);
  if (document) *document = json_incref(result.json);
  outcome_free(&result);
  return seconds;
}

static void time_starts(void) {
  samples cold[3], whole, start;
  const char *cases[] = {CASE("gaussian"), CASE("gas_ramp_up"), CASE("hilly_line")};
  for (int round = 0; round < ROUNDS; round++)
    for (int i = 0; i < 3; i++) {
      char cache[1200];
      snprintf(cache, sizeof cache, "TWOFLUID_CACHE=%s", scratch_path("cold-%d-%d", round, i));
      cold[i].values[round] =
          TIMED(NULL, "env", cache, TWOFLUID, "run", cases[i], "--set", "time.stop=0.001");
    }
  print_figure("start: cold, one step of gaussian", cold[0], "s");
  print_figure("start: cold, one step of gas_ramp_up", cold[1], "s");
  print_figure("start: cold, hilly_line with its Jacobian", cold[2], "s");

  TIMED(NULL, TWOFLUID, "run", CASE("sloshing"));
  for (int round = 0; round < ROUNDS; round++) {
    json_t *summary = NULL;
    whole.values[round] = 1e3 * TIMED(NULL, TWOFLUID, "run", CASE("sloshing"));
    start.values[round] =
        1e3 * TIMED(&summary, TWOFLUID, "run", CASE("sloshing"), "--set", "time.stop=0.01", "--set",
                    "time.step=0.01", "--set", "time.method=verner");
    require(json_is_false(json_object_get(summary, "compiled")), "a new method was compiled");
    json_decref(summary);
  }
  print_figure("start: cached, one step of another method", start, "ms");
  print_figure("start: cached, all of sloshing with its report", whole, "ms");
}

static void time_fittings(void) {
  for (int sound = 0; sound < 2; sound++) {
    samples cold[2];
    for (int round = 0; round < ROUNDS; round++)
      for (int many = 0; many < 2; many++) {
        char cache[1200];
        snprintf(cache, sizeof cache, "TWOFLUID_CACHE=%s",
                 scratch_path("fittings-%d-%d-%d", sound, round, many));
        cold[many].values[round] =
            TIMED(NULL, "env", cache, TWOFLUID, "run",
                  (SOURCE_DIR "/tests/runtime/cases/many_fittings.lua"), "--set",
                  many ? "count=32" : "count=1", "--set", sound ? "sound=1" : "sound=0");
      }
    print_figure(sound ? "fittings: cold, 32 of each / 1, compressible"
                       : "fittings: cold, 32 of each / 1",
                 ratio(cold[1], cold[0]), "x");
  }
}

static void time_map(void) {
  samples seconds;
  TIMED(NULL, TWOFLUID, "check", CASE("kelvin_helmholtz"));
  for (int round = 0; round < ROUNDS; round++)
    seconds.values[round] = TIMED(NULL, TWOFLUID, "map", CASE("kelvin_helmholtz"));
  print_figure("map of kelvin_helmholtz", seconds, "s");
}

static double timed_sweep(const char *jobs, double *stepping) {
  json_t *summary = NULL, *run = NULL;
  size_t index = 0;
  const double seconds = TIMED(&summary, TWOFLUID, "sweep", CASE("sloshing"), "--vary",
                               "upper.density=700:800:1000", "--jobs", jobs, "-o", "sweep");
  *stepping = 0;
  json_array_foreach(json_object_get(summary, "runs"), index, run) {
    *stepping += number_at(run, "solve_seconds");
  }
  json_decref(summary);
  return seconds;
}

static void time_sweeps(void) {
  samples one, two, stepping;
  TIMED(NULL, TWOFLUID, "check", CASE("sloshing"));
  for (int round = 0; round < ROUNDS; round++) {
    two.values[round] = timed_sweep("2", stepping.values + round);
    one.values[round] = timed_sweep("1", stepping.values + round);
  }
  print_figure("sweep of 1,000 runs / their stepping", ratio(one, stepping), "x");
  printf("    %.3g and %.3g s\n", median(one), median(stepping));
  print_figure("sweep on one core / on two", ratio(one, two), "x");
}

#define STUDIED (SOURCE_DIR "/tests/runtime/cases/studied_line.lua")

static void time_sensitivities(const char *name, const char *command, const char *setting,
                               const char *stop) {
  static const char ten[] = "gas,oil,bore,density,roughness,u_value,hole,opening,feed,separator";
  samples with, without;
  TIMED(NULL, TWOFLUID, command, STUDIED, "--set", stop, "--set", setting, "--sensitivity", ten);
  for (int round = 0; round < ROUNDS; round++) {
    without.values[round] =
        TIMED(NULL, TWOFLUID, command, STUDIED, "--set", stop, "--set", setting);
    with.values[round] = TIMED(NULL, TWOFLUID, command, STUDIED, "--set", stop, "--set", setting,
                               "--sensitivity", ten);
  }
  print_figure(name, ratio(with, without), "x");
  printf("    %.3g and %.3g s\n", median(with), median(without));
}

static void time_derivatives(void) {
  time_sensitivities("derivatives: ten steady / none, 42 cells", "steady", "count=42",
                     "time.stop=1800");
  time_sensitivities("derivatives: ten steady / none, 168 cells", "steady", "count=168",
                     "time.stop=1800");
  time_sensitivities("derivatives: ten transient / none, 42 cells", "run", "count=42",
                     "time.stop=1800");
  time_sensitivities("derivatives: ten transient / none, 168 cells", "run", "count=168",
                     "time.stop=1800");
  time_sensitivities("derivatives: ten transient / none, explicit", "run", "time.method=ssprk3",
                     "time.stop=20");
  samples modes[2];
  TIMED(NULL, TWOFLUID, "check", CASE("riser_rig"));
  for (int round = 0; round < ROUNDS; round++)
    for (int i = 0; i < 2; i++)
      modes[i].values[round] = TIMED(NULL, TWOFLUID, "stability", CASE("riser_rig"), "--line",
                                     "--set", i ? "cells=2000" : "cells=200");
  print_figure("derivatives: a line's modes, 2,000 cells / 200", ratio(modes[1], modes[0]), "x");
  printf("    %.3g and %.3g s\n", median(modes[1]), median(modes[0]));
}

/* The system keeps only the largest peak of all children, so the grids rise. */
static void measure_memory(void) {
  const char *counts[] = {"count=1000000", "count=10000000"};
  for (int i = 0; i < 2; i++) {
    TIMED(NULL, TWOFLUID, "run", (SOURCE_DIR "/tests/bench/hump.lua"), "--set", counts[i], "--set",
          "steps=3");
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    const double bytes = (double)usage.ru_maxrss * 1024 / (i == 0 ? 1e6 : 1e7);
    printf("memory at %-40s %7.3g bytes a cell\n", i == 0 ? "1,000,000 cells" : "10,000,000 cells",
           bytes);
  }
}

void time_commands(const char *filter) {
  if (strstr("start", filter)) time_starts();
  if (strstr("fittings", filter)) time_fittings();
  if (strstr("map", filter)) time_map();
  if (strstr("sweep", filter)) time_sweeps();
  if (strstr("derivatives", filter)) time_derivatives();
  if (strstr("memory", filter)) measure_memory();
}
