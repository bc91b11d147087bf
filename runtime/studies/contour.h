/* The zero lines of a function of two variables, by marching squares. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct tfm_point {
  double x, y;
} tfm_point;

/* NaN where it is not defined; a line ends there. */
typedef double tfm_surface(tfm_point point, void *context);

typedef struct tfm_contour_grid {
  size_t columns, rows;
  const double *x, *y;
  const double *values; /* of `surface` at the nodes, column by column */
  tfm_surface *surface;
  void *context;
} tfm_contour_grid;

/* Takes the points of each line in order. A closed line ends on its first point. */
typedef void tfm_line_visitor(tfm_point point, bool starts_line, void *context);

/* Visits every crossing of a grid line, found to round-off. False without memory. */
bool tfm_trace_contours(const tfm_contour_grid *grid, tfm_line_visitor *visit, void *context);

/* Finds a zero about half-way between two neighbouring points of a line. */
bool tfm_contour_between(const tfm_contour_grid *grid, tfm_point a, tfm_point b, tfm_point *middle);
