/* The cost of a step: contenders in pairs, interleaved. */
#include "tests/bench/baselines.h"
#include "tests/bench/timing.h"
#include "tests/support/simulation.h"

#include <stdio.h>
#include <twofluid/run.h>

typedef struct contender {
  const char *settings; /* of hump.lua */
  baseline *other;      /* in place of twofluid */
  int threads;
} contender;

typedef struct contest {
  const char *name;
  int cells, steps;
  contender top, bottom;
} contest;

#define WITH(text)                                                                                 \
  { text, NULL, 1 }
#define CHANNEL WITH("")
#define OTHER(function)                                                                            \
  { "", function, 1 }
#define FLOWING "section=pipe;with_friction=1;speed=1"

static const contest CONTESTS[] = {
    {"channel / limit, 40 cells", 40, 50000, CHANNEL, OTHER(hand_fused_limit)},
    {"channel / limit, 1,000 cells", 1000, 5000, CHANNEL, OTHER(hand_fused_limit)},
    {"channel / limit, 10,000 cells", 10000, 1000, CHANNEL, OTHER(hand_fused_limit)},
    {"channel / limit, 100,000 cells", 100000, 300, CHANNEL, OTHER(hand_fused_limit)},
    {"channel / limit, 1,000,000 cells", 1000000, 100, CHANNEL, OTHER(hand_fused_limit)},
    {"published / channel, 40 cells", 40, 3000, OTHER(published_algorithm), CHANNEL},
    {"published / channel, 1,000 cells", 1000, 300, OTHER(published_algorithm), CHANNEL},
    {"plain ARKODE / channel, 1,000 cells", 1000, 2000, OTHER(plain_arkode), CHANNEL},
    {"order 4 / order 2", 1000, 5000, WITH("scheme.order=4"), CHANNEL},
    {"order 8 / order 2", 1000, 5000, WITH("scheme.order=8"), CHANNEL},
    {"pipe / channel", 1000, 5000, WITH("section=pipe"), CHANNEL},
    {"varying pipe on unequal cells / uniform pipe", 1000, 5000,
     WITH("section=tapered;stretched=true"), WITH("section=pipe")},
    {"fitted shape / channel", 1000, 5000, WITH("section=egg"), CHANNEL},
    {"pipe with Churchill, flowing / channel", 1000, 3000, WITH(FLOWING), CHANNEL},
    {"pipe with Churchill, from rest / channel", 1000, 3000, WITH("section=pipe;with_friction=1"),
     CHANNEL},
    {"pipe with Churchill, flowing / limit", 1000, 3000, WITH(FLOWING), OTHER(hand_fused_limit)},
    {"pipe with Churchill, transitional / limit", 1000, 3000,
     WITH("section=pipe;with_friction=1;speed=0.2"), OTHER(hand_fused_limit)},
    {"pipe with Churchill, from rest / limit", 1000, 3000, WITH("section=pipe;with_friction=1"),
     OTHER(hand_fused_limit)},
    {"relaxation / plain RK4", 1000, 5000, WITH("time.relaxation=true"), CHANNEL},
    {"relaxation / plain RK4, 40 cells", 40, 20000, WITH("time.relaxation=true"), CHANNEL},
    {"limited / central, both RK4", 1000, 5000, WITH("scheme.advection=limited"), CHANNEL},
    {"limited / central, each with its own method", 1000, 5000,
     WITH("scheme.advection=limited;time.method=ssprk3"), CHANNEL},
    {"one thread / two, 1,000,000 cells", 1000000, 100, CHANNEL, {"", NULL, 2}},
    {"one thread / two, friction, 20,000 cells", 20000, 300, WITH(FLOWING), {FLOWING, NULL, 2}},
};

static simulation prepare(const contest *match, const contender *side) {
  return simulate(SOURCE_DIR "/tests/bench/hump.lua", "count=%d;steps=%d;%s", match->cells,
                  match->steps, side->settings);
}

/* Nanoseconds a cell and step. twofluid's go through the whole run, less its files. */
static double measure(const contest *match, const contender *side, simulation *run,
                      double *holdup) {
  const double scale = 1e9 / match->cells / match->steps;
  if (side->other) return scale * side->other(run->setup, run->kernels, match->steps, holdup);
  tfm_run_result result;
  const tfm_run_options options = {.threads = side->threads};
  assert_succeeds(tfm_run(run->setup, run->kernels, &options, &result, &run->error), run->error);
  const double seconds = result.solve_seconds;
  tfm_run_result_release(&result);
  return scale * seconds;
}

static double difference_from_ours(simulation *run, const double *holdup) {
  finish(run, 1);
  double largest = 0;
  for (size_t cell = 0; cell < run->cells; cell++) {
    const double difference = fabs(holdup[cell] - field_of(run, TFM_HOLDUP)[cell]);
    require(difference < 1e-7, "a baseline's hold-up differs by %g", difference);
    largest = fmax(largest, difference);
  }
  return largest;
}

static void hold(const contest *match) {
  simulation top = prepare(match, &match->top), bottom = prepare(match, &match->bottom);
  double *holdup = calloc(top.cells, sizeof(double));
  require(holdup, "out of memory");
  samples tops, bottoms;
  for (int round = 0; round < ROUNDS; round++) {
    tops.values[round] = measure(match, &match->top, &top, holdup);
    bottoms.values[round] = measure(match, &match->bottom, &bottom, holdup);
  }
  print_figure(match->name, ratio(tops, bottoms), "x");
  printf("    %.3g and %.3g ns a cell and step", median(tops), median(bottoms));
  if ((match->top.other || match->bottom.other) && !match->top.settings[0])
    printf("; hold-ups agree to %.0e", difference_from_ours(&top, holdup));
  printf("\n");
  free(holdup);
  simulation_free(&top);
  simulation_free(&bottom);
}

void compare_stepping(const char *filter) {
  for (size_t i = 0; i < sizeof CONTESTS / sizeof *CONTESTS; i++)
    if (strstr(CONTESTS[i].name, filter)) hold(CONTESTS + i);
}
