/* The route on the grid. Elevation and slope live on cells: on faces they would leak energy. */
#pragma once

#include <twofluid/case.h>
#include <twofluid/model.h>

typedef struct tfm_grid {
  const tfm_route *route;
  unsigned end_traits[2];
  ptrdiff_t cells;
  const double *faces; /* NULL for equal cells */
  double length, mean_length, lowest_elevation;
  bool level;
  int order;
} tfm_grid;

static inline double tfm_route_length(const tfm_route *route) {
  return route->distances[route->count - 1];
}

/* The sine of the inclination between a route's points `index` and `index + 1`. */
double tfm_segment_slope(const tfm_route *route, size_t index);

bool tfm_route_bends(const tfm_route *route);

tfm_grid tfm_grid_of(const tfm_case *setup, const tfm_model *model);

/* Distances along the duct. */
double tfm_face_place(const tfm_grid *grid, ptrdiff_t face);
double tfm_cell_place(const tfm_grid *grid, ptrdiff_t cell);

double tfm_cell_length(const tfm_grid *grid, ptrdiff_t cell);

/* Between a distance and a face's number, which may have a fraction. */
double tfm_place_of_index(const tfm_grid *grid, double index);
double tfm_index_of_place(const tfm_grid *grid, double place);

/* The cell that holds a distance, or the nearest. */
ptrdiff_t tfm_cell_at(const tfm_grid *grid, double place);

/* Above the route's lowest point. */
double tfm_face_elevation(const tfm_grid *grid, ptrdiff_t face);
double tfm_cell_elevation(const tfm_grid *grid, ptrdiff_t cell);
double tfm_cell_slope(const tfm_grid *grid, ptrdiff_t cell);

/* Fills the array of this name, with its ghost values. False if the grid has no such array. */
bool tfm_grid_fill(const tfm_grid *grid, const char *name, double *values);

/* Ghost values for an array on cells that carries on level beyond an open end. */
void tfm_grid_extend(const tfm_grid *grid, double *values);

/* Of the bends that the cells miss, the one that they miss most. */
typedef struct tfm_missed_bend {
  size_t count;           /* of such bends */
  double place, distance; /* of that one along the duct, and from the cells' straight lines */
  double shorter_segment, cell_length;
} tfm_missed_bend;

tfm_missed_bend tfm_find_missed_bend(const tfm_grid *grid, double height);

/* How many of the rising values are at most `limit`. */
size_t tfm_count_up_to(const double *values, size_t count, double limit);
