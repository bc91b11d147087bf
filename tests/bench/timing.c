#include "tests/bench/timing.h"

#include <stdio.h>
#include <stdlib.h>

static int rising(const void *a, const void *b) {
  const double first = *(const double *)a, second = *(const double *)b;
  return (first > second) - (first < second);
}

static samples sorted(samples measured) {
  qsort(measured.values, ROUNDS, sizeof(double), rising);
  return measured;
}

double median(samples measured) {
  return sorted(measured).values[ROUNDS / 2];
}

samples ratio(samples top, samples bottom) {
  for (int round = 0; round < ROUNDS; round++)
    top.values[round] /= bottom.values[round];
  return top;
}

void print_figure(const char *name, samples measured, const char *unit, double target) {
  const samples order = sorted(measured);
  const double middle = median(measured);
  printf("%-50s %7.3g %-5s (%.3g to %.3g)", name, middle, unit, order.values[0],
         order.values[ROUNDS - 1]);
  if (target > 0) printf("  at most %g: %s", target, middle <= target ? "met" : "MISSED");
  if (target < 0) printf("  at least %g: %s", -target, middle >= -target ? "met" : "MISSED");
  printf("\n");
  fflush(stdout);
}
