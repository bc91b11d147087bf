/* Fits polynomials of the hold-up to the level, width and wetted perimeter, over one range. */
#include "generator/section/outline.h"

#include <float.h>
#include <math.h>

enum { TERMS = TFM_FIT_TERMS, LAST = TERMS - 1 };

#define LEVEL_TOLERANCE 1e-14
#define LENGTH_TOLERANCE 1e-11 /* of the mean width, and of the whole perimeter over pi */
#define NARROW_TOLERANCE 1e-6  /* of the local width, which keeps the fit positive in a cusp */

static double polynomial(const double *coefficients, double x, double *slope) {
  double value = 0;
  *slope = 0;
  for (int k = LAST; k >= 0; k--) {
    *slope = *slope * x + value;
    value = value * x + coefficients[k];
  }
  return value;
}

static double x_of(const tfm_outline *outline, const tfm_fit_piece *piece, const tfm_cut *cut) {
  return tfm_holdup_beyond(outline, cut, piece->centre) * piece->scale;
}

/* Whether the piece matches the outline at `cut`. The tolerances allow for the round-off in the
 * cut's level, times the slopes between the piece's ends `low` and `high`. */
static bool passes_through(const tfm_outline *outline, const tfm_fit_piece *piece,
                           const tfm_cut *low, const tfm_cut *high, const tfm_cut *cut) {
  const double x = x_of(outline, piece, cut);
  double rise = 0, unused = 0;
  const double level = polynomial(piece->level, x, &rise);
  const double width = polynomial(piece->width, x, &unused);
  const double perimeter = polynomial(piece->perimeter, x, &unused);

  const double rounding = 4 * DBL_EPSILON * outline->cancellation;
  const double thinner_layer = fmin(cut->area_below, cut->area_above);
  const double level_error =
      4 * DBL_EPSILON + (cut->width > 0 ? rounding * thinner_layer / cut->width : 0);
  const double relative_level_error = level_error / (high->level - low->level);
  const double width_tolerance =
      fmin(LENGTH_TOLERANCE * outline->area, NARROW_TOLERANCE * cut->width) +
      rounding * cut->width + relative_level_error * fabs(high->width - low->width);
  const double perimeter_tolerance = LENGTH_TOLERANCE * outline->perimeter / M_PI +
                                     relative_level_error * (high->perimeter - low->perimeter);
  return rise > 0 && fabs(level - cut->level) <= LEVEL_TOLERANCE + level_error &&
         fabs(width - cut->width) <= width_tolerance &&
         fabs(perimeter - cut->perimeter) <= perimeter_tolerance;
}

/* Looks between the nodes, and at the knots and between them, where a narrow feature may hide. */
static bool is_accurate(const tfm_outline *outline, const tfm_fit_piece *piece,
                        const tfm_cut nodes[TERMS]) {
  const tfm_cut *low = &nodes[0], *high = &nodes[LAST];
  for (int i = 0; i < LAST; i++) {
    const tfm_cut cut = tfm_cut_at(outline, (nodes[i].level + nodes[i + 1].level) / 2, true);
    if (!passes_through(outline, piece, low, high, &cut)) return false;
  }
  const size_t last = tfm_stretch_at(outline, high->level, false);
  for (size_t i = tfm_stretch_at(outline, low->level, true) + 1; i <= last; i++) {
    const double knot = outline->knots[i];
    const tfm_cut at = outline->cut(outline, i, knot);
    const tfm_cut past =
        outline->cut(outline, i, (knot + fmin(outline->knots[i + 1], high->level)) / 2);
    if (!passes_through(outline, piece, low, high, &at) ||
        !passes_through(outline, piece, low, high, &past))
      return false;
  }
  return true;
}

/* Replaces values at the points `x` by the coefficients of their interpolating polynomial, using
 * Newton's divided differences. */
static void interpolate(const double x[TERMS], double values[TERMS]) {
  for (int k = 1; k < TERMS; k++)
    for (int i = LAST; i >= k; i--)
      values[i] = (values[i] - values[i - 1]) / (x[i] - x[i - k]);
  for (int k = LAST - 1; k >= 0; k--)
    for (int i = k; i < LAST; i++)
      values[i] -= x[k] * values[i + 1];
}

/* x is 0 at the end nearer a wall, so the floor's and the roof's values come out exactly. */
static tfm_fit_piece straight_piece(double from, double to, const tfm_cut *low,
                                    const tfm_cut *high) {
  const bool from_floor = from <= 1 - to;
  const tfm_cut *base = from_floor ? low : high;
  return (tfm_fit_piece){.from = from,
                         .to = to,
                         .centre = from_floor ? from : to,
                         .scale = 1 / (to - from),
                         .level = {base->level, high->level - low->level},
                         .width = {base->width, high->width - low->width},
                         .perimeter = {base->perimeter, high->perimeter - low->perimeter}};
}

bool tfm_fit_between(const tfm_outline *outline, tfm_wall_joint from, tfm_wall_joint to,
                     tfm_fit_piece *piece) {
  tfm_cut nodes[TERMS];
  nodes[0] = tfm_cut_at(outline, from.level, true);
  nodes[LAST] = tfm_cut_at(outline, to.level, false);
  *piece = straight_piece(from.holdup, to.holdup, &nodes[0], &nodes[LAST]);
  /* Where the width vanishes the level has an infinite slope, which no polynomial follows. */
  if (nodes[0].width <= 0 || nodes[LAST].width <= 0) return false;

  /* The nodes need only lie near the Chebyshev points, because the interpolation uses their actual
   * hold-ups. */
  const double span = to.holdup - from.holdup, centre = (from.holdup + to.holdup) / 2;
  for (int i = 1; i < LAST; i++)
    nodes[i] = tfm_cut_holding(outline, centre - span / 2 * cos(M_PI * i / LAST), 2e-3 * span,
                               nodes[i - 1], to.level);
  if (is_accurate(outline, piece, nodes)) return true;

  tfm_fit_piece curved = {
      .from = from.holdup, .to = to.holdup, .centre = centre, .scale = 2 / span};
  double x[TERMS];
  for (int i = 0; i < TERMS; i++) {
    x[i] = x_of(outline, &curved, &nodes[i]);
    if (i > 0 && x[i] <= x[i - 1]) return false;
    curved.level[i] = nodes[i].level;
    curved.width[i] = nodes[i].width;
    curved.perimeter[i] = nodes[i].perimeter;
  }
  interpolate(x, curved.level);
  interpolate(x, curved.width);
  interpolate(x, curved.perimeter);
  if (!is_accurate(outline, &curved, nodes)) return false;
  *piece = curved;
  return true;
}
