/* Traces the zero lines of a function of two variables by marching squares. */
#include "runtime/studies/contour.h"

#include "runtime/core/root.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#define NO_EDGE SIZE_MAX

/* Node n owns edge 2 n, towards the next row, and edge 2 n + 1, towards the next column. Lines keep
 * the positive side on one hand, so each crossed edge has at most one successor. */
typedef struct edge {
  size_t next;
  bool entered, visited;
} edge;

typedef struct chord {
  const tfm_contour_grid *grid;
  tfm_point origin, direction;
} chord;

static tfm_point along(const chord *line, double t) {
  return (tfm_point){line->origin.x + t * line->direction.x,
                     line->origin.y + t * line->direction.y};
}

static double value_along(double t, void *context) {
  const chord *line = context;
  return line->grid->surface(along(line, t), line->grid->context);
}

static tfm_point node_point(const tfm_contour_grid *grid, size_t node) {
  return (tfm_point){grid->x[node / grid->rows], grid->y[node % grid->rows]};
}

static tfm_point crossing(const tfm_contour_grid *grid, size_t index) {
  const size_t from = index / 2, to = from + (index % 2 ? grid->rows : 1);
  const tfm_point a = node_point(grid, from), b = node_point(grid, to);
  chord line = {grid, a, {b.x - a.x, b.y - a.y}};
  return along(&line,
               tfm_find_root(value_along, &line, 0, grid->values[from], 1, grid->values[to]));
}

static void link_cell(const tfm_contour_grid *grid, size_t node, edge *edges) {
  const size_t right = node + grid->rows;
  /* Side i runs from corner i to corner i + 1. */
  const size_t corners[4] = {node, right, right + 1, node + 1};
  const size_t sides[4] = {2 * node + 1, 2 * right, 2 * (node + 1) + 1, 2 * node};
  bool positive[4];
  for (size_t i = 0; i < 4; i++) {
    if (isnan(grid->values[corners[i]])) return;
    positive[i] = grid->values[corners[i]] > 0;
  }
  size_t turn = 1;
  if (positive[0] == positive[2] && positive[1] == positive[3] && positive[0] != positive[1]) {
    /* A saddle: the centre tells which pair of corners is joined. */
    const tfm_point a = node_point(grid, node), b = node_point(grid, right + 1);
    const tfm_point centre = {(a.x + b.x) / 2, (a.y + b.y) / 2};
    if (!(grid->surface(centre, grid->context) > 0)) turn = 3;
  }
  for (size_t entry = 0; entry < 4; entry++) {
    if (!positive[entry] || positive[(entry + 1) % 4]) continue;
    size_t out = (entry + turn) % 4;
    while (positive[out] || !positive[(out + 1) % 4])
      out = (out + turn) % 4;
    edges[sides[entry]].next = sides[out];
    edges[sides[out]].entered = true;
  }
}

static void follow(const tfm_contour_grid *grid, edge *edges, size_t first, tfm_line_visitor *visit,
                   void *context) {
  for (size_t index = first; index != NO_EDGE; index = edges[index].next) {
    const bool closes = edges[index].visited;
    visit(crossing(grid, index), index == first && !closes, context);
    if (closes) return;
    edges[index].visited = true;
  }
}

bool tfm_trace_contours(const tfm_contour_grid *grid, tfm_line_visitor *visit, void *context) {
  const size_t count = 2 * grid->columns * grid->rows;
  edge *edges = calloc(count, sizeof *edges);
  if (!edges) return false;
  for (size_t i = 0; i < count; i++)
    edges[i].next = NO_EDGE;
  for (size_t column = 0; column + 1 < grid->columns; column++)
    for (size_t row = 0; row + 1 < grid->rows; row++)
      link_cell(grid, column * grid->rows + row, edges);
  /* Open lines first, from their starts; all that remains then is closed. */
  for (int closed = 0; closed < 2; closed++)
    for (size_t i = 0; i < count; i++)
      if (edges[i].next != NO_EDGE && !edges[i].visited && (closed || !edges[i].entered))
        follow(grid, edges, i, visit, context);
  free(edges);
  return true;
}

bool tfm_contour_between(const tfm_contour_grid *grid, tfm_point a, tfm_point b,
                         tfm_point *middle) {
  chord normal = {grid, {(a.x + b.x) / 2, (a.y + b.y) / 2}, {a.y - b.y, b.x - a.x}};
  const double at_centre = value_along(0, &normal);
  /* Search outwards along the normal on alternate sides, so that the nearest line is found first. A
   * hairpin bend may lie up to two cells away, however close the points are. */
  const double reach = 2 * hypot(grid->x[1] - grid->x[0], grid->y[1] - grid->y[0]) /
                       hypot(normal.direction.x, normal.direction.y);
  double offset = 0.02;
  for (int i = 0; i < 32 && fabs(offset) < fmax(reach, 1); i++) {
    const double value = value_along(offset, &normal);
    if (value * at_centre <= 0) {
      /* Move the origin so that the root lies near t = 1. Near t = 0 the root finder's relative
       * tolerance would waste iterations. */
      normal.origin = along(&normal, -1);
      *middle =
          along(&normal, tfm_find_root(value_along, &normal, 1, at_centre, 1 + offset, value));
      return true;
    }
    offset *= offset > 0 ? -1 : -3;
  }
  return false;
}
