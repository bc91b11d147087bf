/* Repeated measurements, and the benchmark's table. */
#pragma once

#include <stdbool.h>

enum { ROUNDS = 7 };

typedef struct samples {
  double values[ROUNDS];
} samples;

double median(samples measured);

/* Round by round, so that a slow spell of the machine meets both. */
samples ratio(samples top, samples bottom);

/* The median and the range. */
void print_figure(const char *name, samples measured, const char *unit);

/* The parts of the benchmark. Each runs the rows whose name holds `filter`. */
void compare_stepping(const char *filter);
void time_implicit_steps(const char *filter);
void time_lines(const char *filter);
void time_to_error(const char *filter);
void time_commands(const char *filter);
void time_network_sizes(const char *filter);
