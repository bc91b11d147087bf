/* A symmetric shape with straight walls between points. */
#include "generator/section/fit.h"
#include "generator/section/outline.h"
#include "runtime/core/error.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_POINTS = 10000 };

typedef struct trapezoid {
  tfm_cut bottom, top;
} trapezoid;

static tfm_cut cut_trapezoid(const tfm_outline *outline, size_t stretch, double level) {
  const trapezoid *part = (const trapezoid *)outline->shape + stretch;
  const tfm_cut *bottom = &part->bottom, *top = &part->top;
  const double below = level - bottom->level, above = top->level - level;
  const double width = (above * bottom->width + below * top->width) / (below + above);
  return (tfm_cut){level, bottom->area_below + below * (bottom->width + width) / 2,
                   top->area_above + above * (top->width + width) / 2, width,
                   bottom->perimeter + hypot(2 * below, width - bottom->width)};
}

static tfm_status check_points(size_t count, const double *levels, const double *widths,
                               tfm_error *error) {
  static const char key[] = "geometry.points";
  if (count < 2 || count > MOST_POINTS)
    return TFM_REFUSE(error, key, "a shape takes from 2 to %d points, and this one has %zu",
                      MOST_POINTS, count);
  if (levels[0] != 0)
    return TFM_REFUSE(error, key, "the first point is at level %g m; it must be on the floor, at 0",
                      levels[0]);
  for (size_t i = 1; i < count; i++)
    if (!(levels[i] >= levels[i - 1] && isfinite(levels[i])))
      return TFM_REFUSE(error, key,
                        "point %zu is at level %g m, after one at %g m; list the points from the "
                        "floor up",
                        i + 1, levels[i], levels[i - 1]);
  const double height = levels[count - 1];
  if (height == 0)
    return TFM_REFUSE(error, key, "all points are at level 0; a shape needs a height");
  for (size_t i = 0; i < count; i++) {
    if (!(widths[i] >= 0 && isfinite(widths[i])))
      return TFM_REFUSE(error, key,
                        "the width is %g m at level %g m; it must be finite and not negative",
                        widths[i], levels[i]);
    const bool inside = levels[i] > 0 && levels[i] < height;
    if (widths[i] == 0 && inside)
      return TFM_REFUSE(error, key,
                        "the width is zero at level %g m; it may be zero only at the floor and the "
                        "roof",
                        levels[i]);
  }
  return TFM_OK;
}

/* Builds the outline. A horizontal ledge adds to the perimeter but makes no trapezoid. */
static tfm_outline stack_trapezoids(size_t count, const double *levels, const double *widths,
                                    trapezoid *parts, double *knots) {
  const double height = levels[count - 1];
  tfm_cut point = {.width = widths[0] / height, .perimeter = widths[0] / height};
  long double area = 0, perimeter = point.perimeter;
  size_t stacked = 0;
  knots[0] = 0;
  for (size_t i = 1; i < count; i++) {
    const double level = levels[i] / height, width = widths[i] / height, rise = level - point.level;
    area += rise * (point.width + width) / 2;
    perimeter += hypot(2 * rise, width - point.width);
    const tfm_cut next = {level, (double)area, 0, width, (double)perimeter};
    if (rise > 0) {
      parts[stacked++] = (trapezoid){point, next};
      knots[stacked] = level;
    }
    point = next;
  }
  long double above = 0;
  for (size_t i = stacked; i-- > 0;) {
    trapezoid *part = &parts[i];
    part->top.area_above = (double)above;
    above += (part->top.level - part->bottom.level) * (part->top.width + part->bottom.width) / 2;
  }
  return (tfm_outline){.knots = knots,
                       .stretch_count = stacked,
                       .knots_are_corners = true,
                       .cut = cut_trapezoid,
                       .shape = parts,
                       .area = point.area_below,
                       .perimeter = point.perimeter + point.width,
                       .cancellation = 1};
}

tfm_status tfm_fit_points(size_t count, const double *levels, const double *widths,
                          tfm_section *section, tfm_error *error) {
  TFM_TRY(check_points(count, levels, widths, error));
  trapezoid *parts = calloc(count, sizeof *parts);
  if (!parts) return TFM_NO_MEMORY(error);
  double knots[MOST_POINTS];
  const tfm_outline outline = stack_trapezoids(count, levels, widths, parts, knots);
  const tfm_status status = tfm_fit_outline(&outline, levels[count - 1], section, error);
  free(parts);
  return status;
}
