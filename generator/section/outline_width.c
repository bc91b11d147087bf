/* A symmetric shape given by its width at each level. Bisection resolves the width into bands of
 * Chebyshev series, whose integrals give the area and the length of the wall. */
#include "generator/section/chebyshev.h"
#include "generator/section/fit.h"
#include "generator/section/outline.h"
#include "runtime/core/error.h"
#include "runtime/core/growth.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { FIRST_BANDS = 64, MOST_BANDS = 40000, NODES = TFM_SERIES_NODES };

#define KEY "geometry.width"
#define THINNEST_SERIES 0x1p-40 /* a thinner band has too few distinct levels, and is straight */
#define NEGLIGIBLE_AREA 1e-17   /* in units of the widest width */
#define ALLOWED_NOISE 5e-13     /* noise in the width, as a fraction of the widest */
#define WALL_ROUNDING (16 * DBL_EPSILON)
#define NEAR_WALL 1e-6   /* where a formula such as 1 - cos(h) may round to zero */
#define CLOSED_NECK 1e-6 /* of the widths below and above */
#define POLE 1e6         /* times the mean width */

typedef struct band {
  double bottom, top, narrowest, widest;
  tfm_series width, area, wall; /* the last two from the band's bottom */
  double area_inside, area_below, area_above, wall_below;
} band;

typedef struct width_fit {
  tfm_width_function *function;
  void *context;
  double height, widest;
  tfm_series_basis basis;
  band *bands;
  size_t count;
} width_fit;

static tfm_status refuse_closed(const width_fit *shape, double level, tfm_error *error) {
  return TFM_REFUSE(
      error, KEY, "the width is zero at level %g m; it may be zero only at the floor and the roof",
      level * shape->height);
}

static tfm_status measure(width_fit *shape, double level, double *width, tfm_error *error) {
  double metres = 0;
  TFM_TRY(shape->function(shape->context, level * shape->height, &metres, error));
  *width = metres / shape->height;
  const double from_wall = fmin(level, 1 - level);
  if (from_wall <= WALL_ROUNDING && (isnan(*width) || (*width < 0 && *width > -1e-12))) *width = 0;
  if (isnan(*width))
    return TFM_REFUSE(error, KEY,
                      "the width is not a number at level %g m; look for the root of a negative "
                      "number, or for 0/0",
                      level * shape->height);
  if (*width < 0 || isinf(*width))
    return TFM_REFUSE(error, KEY,
                      "the width is %g m at level %g m; it must be finite and not negative", metres,
                      level * shape->height);
  if (*width == 0 && from_wall > NEAR_WALL) return refuse_closed(shape, level, error);
  shape->widest = fmax(shape->widest, *width);
  return TFM_OK;
}

static tfm_status measure_band(width_fit *shape, band *part, double values[NODES],
                               tfm_error *error) {
  const double half = (part->top - part->bottom) / 2;
  part->narrowest = INFINITY;
  for (int j = 0; j < NODES; j++) {
    TFM_TRY(measure(shape, part->bottom + half * (1 + shape->basis.nodes[j]), &values[j], error));
    part->narrowest = fmin(part->narrowest, values[j]);
    part->widest = fmax(part->widest, values[j]);
  }
  return TFM_OK;
}

/* Fills in the band with a straight wall, for a jump or a tip. Returns whether that is accurate. */
static bool follow_straight(const width_fit *shape, band *part, const double values[NODES]) {
  const double low = values[0], high = values[NODES - 1], range = part->widest - part->narrowest;
  const double size = part->top - part->bottom, wall = hypot(2 * size, high - low);
  part->width = (tfm_series){{(low + high) / 2, (high - low) / 2}};
  part->wall = (tfm_series){{wall / 2, wall / 2}};
  const bool cuts_a_corner = range - fabs(high - low) > ALLOWED_NOISE * shape->widest;
  return size < DBL_EPSILON || (range * size <= NEGLIGIBLE_AREA * shape->widest && !cuts_a_corner);
}

/* Fills in the band with Chebyshev series. Returns whether they are accurate. */
static bool follow_curved(const width_fit *shape, band *part, const double values[NODES]) {
  const double size = part->top - part->bottom;
  part->width = tfm_series_through(&shape->basis, values);

  /* A thin band adds little to the area, so it may keep some of the function's own noise. */
  const double accuracy = fmin(fmax(2e-15 / size, 1e-14), ALLOWED_NOISE);
  const double rounded_level = 2 * DBL_EPSILON * (part->widest - part->narrowest) / size;
  const double tolerance = accuracy * shape->widest + rounded_level;
  /* Where the duct narrows to a tip, small areas need bands of their own to be accurate. */
  const bool even =
      part->widest <= 4 * part->narrowest || part->widest * size <= NEGLIGIBLE_AREA * shape->widest;
  if (!even || tfm_series_tail(&part->width) > tolerance) return false;

  const tfm_series slope = tfm_series_derivative(&part->width);
  double rates[NODES];
  for (int j = 0; j < NODES; j++)
    rates[j] = hypot(size, tfm_series_at(&slope, shape->basis.nodes[j]));
  const tfm_series wall_rate = tfm_series_through(&shape->basis, rates);
  part->wall = tfm_series_integral(&wall_rate, 1);
  return tfm_series_tail(&wall_rate) <= 32 * tolerance + 1e-14 * size;
}

static tfm_status append(width_fit *shape, const band *part, tfm_error *error) {
  if (shape->count == MOST_BANDS)
    return TFM_REFUSE(error, KEY,
                      "the width is too rough to follow, near level %g m or below it: it has "
                      "hundreds of corners, or noise above 1e-12. Give the shape as points.",
                      part->bottom * shape->height);
  if (!tfm_make_room(&shape->bands, shape->count, sizeof *part)) return TFM_NO_MEMORY(error);
  shape->bands[shape->count++] = *part;
  return TFM_OK;
}

static tfm_status resolve(width_fit *shape, double bottom, double top, tfm_error *error) {
  band part = {.bottom = bottom, .top = top};
  double values[NODES];
  TFM_TRY(measure_band(shape, &part, values, error));
  if (top - bottom < THINNEST_SERIES ? follow_straight(shape, &part, values)
                                     : follow_curved(shape, &part, values)) {
    part.area = tfm_series_integral(&part.width, (top - bottom) / 2);
    part.area_inside = tfm_series_at(&part.area, 1);
    return append(shape, &part, error);
  }
  TFM_TRY(resolve(shape, bottom, (bottom + top) / 2, error));
  return resolve(shape, (bottom + top) / 2, top, error);
}

/* Refuses a width such as |h - 0.3|. It is zero at no sampled level, but bisection has closed in on
 * its zero. */
static tfm_status check_for_necks(const width_fit *shape, tfm_error *error) {
  double widest_below = 0, neck = INFINITY, neck_level = 0;
  for (const band *part = shape->bands; part < shape->bands + shape->count; part++) {
    if (neck < CLOSED_NECK * part->widest) return refuse_closed(shape, neck_level, error);
    if (part->narrowest < fmin(neck, CLOSED_NECK * widest_below)) {
      neck = part->narrowest;
      neck_level = part->bottom;
    }
    widest_below = fmax(widest_below, part->widest);
  }
  return TFM_OK;
}

/* Refuses a width such as 1 / |h - 0.3|, although it is finite at every sampled level. */
static tfm_status check_for_poles(const width_fit *shape, tfm_error *error) {
  double area = 0;
  for (const band *part = shape->bands; part < shape->bands + shape->count; part++)
    area += part->area_inside;
  for (const band *part = shape->bands; part < shape->bands + shape->count; part++)
    if (part->widest > POLE * area)
      return TFM_REFUSE(error, KEY,
                        "the width grows without bound at level %g m; it must be finite",
                        part->bottom * shape->height);
  return TFM_OK;
}

static tfm_cut cut_band(const tfm_outline *outline, size_t stretch, double level) {
  const band *part = (const band *)outline->shape + stretch;
  const double x = ((level - part->bottom) - (part->top - level)) / (part->top - part->bottom);
  const double area = tfm_series_at(&part->area, x);
  return (tfm_cut){level, part->area_below + area, part->area_above + (part->area_inside - area),
                   fmax(tfm_series_at(&part->width, x), 0),
                   part->wall_below + tfm_series_at(&part->wall, x)};
}

static tfm_outline stack_bands(band *bands, size_t count, double *knots) {
  long double below = 0, above = 0, wall = fmax(tfm_series_at(&bands[0].width, -1), 0);
  for (size_t i = 0; i < count; i++) {
    band *rising = &bands[i], *falling = &bands[count - 1 - i];
    knots[i] = rising->bottom;
    rising->area_below = (double)below;
    rising->wall_below = (double)wall;
    falling->area_above = (double)above;
    below += rising->area_inside;
    wall += tfm_series_at(&rising->wall, 1);
    above += falling->area_inside;
  }
  knots[count] = 1;
  return (tfm_outline){.knots = knots,
                       .stretch_count = count,
                       .cut = cut_band,
                       .shape = bands,
                       .area = (double)below,
                       .perimeter = (double)wall + tfm_series_at(&bands[count - 1].width, 1),
                       .cancellation = 1};
}

static tfm_status resolve_and_fit(width_fit *shape, tfm_section *section, tfm_error *error) {
  /* Tolerances follow the widest width, so get an idea of it first. */
  for (int i = 0; i <= FIRST_BANDS; i++) {
    double width = 0;
    TFM_TRY(measure(shape, (double)i / FIRST_BANDS, &width, error));
  }
  for (int i = 0; i < FIRST_BANDS; i++)
    TFM_TRY(resolve(shape, (double)i / FIRST_BANDS, (double)(i + 1) / FIRST_BANDS, error));
  TFM_TRY(check_for_poles(shape, error));
  TFM_TRY(check_for_necks(shape, error));

  TFM_AUTO_FREE double *knots = calloc(shape->count + 1, sizeof *knots);
  if (!knots) return TFM_NO_MEMORY(error);
  const tfm_outline outline = stack_bands(shape->bands, shape->count, knots);
  return tfm_fit_outline(&outline, shape->height, section, error);
}

tfm_status tfm_fit_width(double height, tfm_width_function *width, void *context,
                         tfm_section *section, tfm_error *error) {
  if (!(height > 0 && isfinite(height)))
    return TFM_REFUSE(error, "geometry.height", "the height is %g m; it must be positive", height);
  width_fit shape = {.function = width, .context = context, .height = height};
  tfm_series_basis_init(&shape.basis);
  const tfm_status status = resolve_and_fit(&shape, section, error);
  free(shape.bands);
  return status;
}
