#include "runtime/core/grid.h"

#include <math.h>
#include <string.h>

/* A bend matters if the cells pass it by this part of the duct's height. */
static const double NOTICEABLE = 0.25;

size_t tfm_count_up_to(const double *values, size_t count, double limit) {
  size_t low = 0;
  while (low < count) {
    const size_t middle = (low + count) / 2;
    if (values[middle] <= limit)
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}

static size_t segment_at(const tfm_route *route, double distance) {
  const size_t passed = tfm_count_up_to(route->distances, route->count, distance);
  return passed < 1 ? 0 : passed >= route->count ? route->count - 2 : passed - 1;
}

/* A vertical stretch may pass 1 by round-off. */
static double as_sine(double slope) {
  return fmax(-1, fmin(1, slope));
}

double tfm_segment_slope(const tfm_route *route, size_t index) {
  return as_sine((route->elevations[index + 1] - route->elevations[index]) /
                 (route->distances[index + 1] - route->distances[index]));
}

bool tfm_route_bends(const tfm_route *route) {
  for (size_t i = 1; i + 1 < route->count; i++)
    if (fabs(tfm_segment_slope(route, i) - tfm_segment_slope(route, 0)) > 1e-12) return true;
  return false;
}

tfm_grid tfm_grid_of(const tfm_case *setup, const tfm_model *model) {
  const tfm_route *route = &setup->route;
  tfm_grid grid = {.route = route,
                   .end_traits = {model->end_traits[0], model->end_traits[1]},
                   .cells = (ptrdiff_t)setup->cells,
                   .length = tfm_route_length(route),
                   .faces = setup->faces,
                   .mean_length = tfm_route_length(route) / (double)setup->cells,
                   .lowest_elevation = route->elevations[0],
                   .level = true,
                   .order = setup->order};
  for (size_t point = 1; point < route->count; point++) {
    grid.lowest_elevation = fmin(grid.lowest_elevation, route->elevations[point]);
    grid.level = grid.level && route->elevations[point] == route->elevations[0];
  }
  return grid;
}

double tfm_face_place(const tfm_grid *grid, ptrdiff_t face) {
  return grid->faces ? grid->faces[face] : (double)face / (double)grid->cells * grid->length;
}

double tfm_cell_place(const tfm_grid *grid, ptrdiff_t cell) {
  return tfm_place_of_index(grid, (double)cell + 0.5);
}

double tfm_cell_length(const tfm_grid *grid, ptrdiff_t cell) {
  return grid->faces ? grid->faces[cell + 1] - grid->faces[cell] : grid->mean_length;
}

static ptrdiff_t nearest_cell(const tfm_grid *grid, double index) {
  return (ptrdiff_t)fmax(0, fmin(index, (double)grid->cells - 1));
}

double tfm_place_of_index(const tfm_grid *grid, double index) {
  if (!grid->faces) return index / (double)grid->cells * grid->length;
  const ptrdiff_t cell = nearest_cell(grid, index);
  return grid->faces[cell] + (index - (double)cell) * tfm_cell_length(grid, cell);
}

ptrdiff_t tfm_cell_at(const tfm_grid *grid, double place) {
  return nearest_cell(
      grid, grid->faces ? (double)tfm_count_up_to(grid->faces, (size_t)grid->cells, place) - 1
                        : place / grid->mean_length);
}

double tfm_index_of_place(const tfm_grid *grid, double place) {
  const ptrdiff_t cell = tfm_cell_at(grid, place);
  return (double)cell + (place - tfm_face_place(grid, cell)) / tfm_cell_length(grid, cell);
}

/* Beyond its ends a route repeats if the duct is periodic, and else runs straight on. */
static double elevation_at(const tfm_grid *grid, double distance) {
  const tfm_route *route = grid->route;
  const double laps = grid->end_traits[0] & TFM_WRAPS && distance != grid->length
                          ? floor(distance / grid->length)
                          : 0;
  distance -= laps * grid->length;
  const size_t segment = segment_at(route, distance);
  return route->elevations[segment] - grid->lowest_elevation +
         tfm_segment_slope(route, segment) * (distance - route->distances[segment]) +
         laps * (route->elevations[route->count - 1] - route->elevations[0]);
}

double tfm_face_elevation(const tfm_grid *grid, ptrdiff_t face) {
  return elevation_at(grid, tfm_face_place(grid, face));
}

/* A scheme of higher order needs the values at the centre, and not the chord's. */
double tfm_cell_elevation(const tfm_grid *grid, ptrdiff_t cell) {
  if (grid->level) return 0;
  if (grid->order > 2) return elevation_at(grid, tfm_cell_place(grid, cell));
  return (tfm_face_elevation(grid, cell) + tfm_face_elevation(grid, cell + 1)) / 2;
}

/* Of eighth order. */
static double centre_slope(const tfm_grid *grid, ptrdiff_t cell) {
  static const double weights[] = {1225. / 1024, -245. / 1024, 49. / 1024, -5. / 1024};
  double slope = 0;
  for (ptrdiff_t n = 0; n < 4; n++)
    slope += weights[n] *
             (tfm_face_elevation(grid, cell + 1 + n) - tfm_face_elevation(grid, cell - n)) /
             (double)(2 * n + 1);
  return as_sine(slope / grid->mean_length);
}

double tfm_cell_slope(const tfm_grid *grid, ptrdiff_t cell) {
  if (grid->level) return 0;
  if (grid->order > 2 && grid->route->count > 2) return centre_slope(grid, cell);
  const size_t segment = segment_at(grid->route, tfm_cell_place(grid, cell));
  /* Within a segment its own slope is exact, which matters for the cosine of a vertical one. */
  const double *distances = grid->route->distances;
  if (tfm_face_place(grid, cell) >= distances[segment] * (1 - 1e-15) &&
      tfm_face_place(grid, cell + 1) <= distances[segment + 1] * (1 + 1e-15))
    return tfm_segment_slope(grid->route, segment);
  return as_sine((tfm_face_elevation(grid, cell + 1) - tfm_face_elevation(grid, cell)) /
                 tfm_cell_length(grid, cell));
}

/* Beyond a periodic end the values have risen by `rise`, and beyond an open one they go on rising
 * by `steps` a cell. A wall mirrors them. */
static void extend(const tfm_grid *grid, double *values, double rise, const double steps[2]) {
  for (ptrdiff_t depth = 1; depth <= TFM_PADDING; depth++)
    for (int side = 0; side < 2; side++) {
      const ptrdiff_t inward = side == 0 ? 1 : -1, last = side == 0 ? 0 : grid->cells - 1;
      const ptrdiff_t ghost = last - depth * inward;
      if (grid->end_traits[side] & TFM_WRAPS)
        values[ghost] = values[ghost + inward * grid->cells] - (double)inward * rise;
      else if (grid->end_traits[side] & TFM_REFLECTS)
        values[ghost] = values[last + (depth - 1) * inward];
      else
        values[ghost] = values[last] - (double)(inward * depth) * steps[side];
    }
}

void tfm_grid_extend(const tfm_grid *grid, double *values) {
  extend(grid, values, 0, (const double[]){0, 0});
}

bool tfm_grid_fill(const tfm_grid *grid, const char *name, double *values) {
  const bool elevation = strcmp(name, "elevation") == 0, faces = strcmp(name, "s_face") == 0;
  if (faces || strcmp(name, "cell_length") == 0) {
    for (ptrdiff_t i = 0; i < grid->cells + faces; i++)
      values[i] = (faces ? tfm_face_place : tfm_cell_length)(grid, i);
    if (!faces) tfm_grid_extend(grid, values);
    return true;
  }
  if (!elevation && strcmp(name, "slope") != 0) return false;
  if (grid->level) return true;
  for (ptrdiff_t cell = 0; cell < grid->cells; cell++)
    values[cell] = (elevation ? tfm_cell_elevation : tfm_cell_slope)(grid, cell);
  const double *elevations = grid->route->elevations;
  if (elevation)
    extend(grid, values, elevations[grid->route->count - 1] - elevations[0],
           (const double[]){tfm_cell_slope(grid, 0) * tfm_cell_length(grid, 0),
                            tfm_cell_slope(grid, grid->cells - 1) *
                                tfm_cell_length(grid, grid->cells - 1)});
  else
    tfm_grid_extend(grid, values);
  return true;
}

/* Cells cut every corner. That loses nothing where they hold both of its segments, unless it is a
 * crest or a dip and they cut off much of it. */
tfm_missed_bend tfm_find_missed_bend(const tfm_grid *grid, double height) {
  const double *s = grid->route->distances, *z = grid->route->elevations;
  tfm_missed_bend worst = {0};
  for (size_t i = 1; i + 1 < grid->route->count; i++) {
    const ptrdiff_t cell = tfm_cell_at(grid, s[i]);
    const double on_grid = tfm_face_elevation(grid, cell) + grid->lowest_elevation +
                           tfm_cell_slope(grid, cell) * (s[i] - tfm_face_place(grid, cell));
    const double distance = fabs(z[i] - on_grid), shorter = fmin(s[i] - s[i - 1], s[i + 1] - s[i]);
    const double before = z[i] - z[i - 1], after = z[i + 1] - z[i];
    const bool cut_off =
        before * after < 0 && distance > NOTICEABLE * fmin(fabs(before), fabs(after));
    if (distance <= NOTICEABLE * height || (shorter >= tfm_cell_length(grid, cell) && !cut_off))
      continue;
    if (distance > worst.distance)
      worst = (tfm_missed_bend){worst.count, s[i], distance, shorter, tfm_cell_length(grid, cell)};
    worst.count++;
  }
  return worst;
}
