/* The pipe and the annulus. */
#include "generator/section/fit.h"
#include "generator/section/outline.h"
#include "runtime/core/error.h"

#include <float.h>
#include <math.h>

typedef struct circle {
  double bottom, top;
} circle;

static const circle outer_wall = {0, 1};

/* angle - sin(angle), by its series where the two would cancel. */
static double angle_minus_sine(double angle, double sine) {
  static const double ratios[] = {1.0 / 342, 1.0 / 272, 1.0 / 210, 1.0 / 156,
                                  1.0 / 110, 1.0 / 72,  1.0 / 42,  1.0 / 20};
  if (angle > 1.2) return angle - sine;
  const double square = angle * angle;
  double sum = 1;
  for (size_t i = 0; i < TFM_COUNT(ratios); i++)
    sum = 1 - square * ratios[i] * sum;
  return angle * square / 6 * sum;
}

static tfm_cut cut_circle(circle wall, double level) {
  const double diameter = wall.top - wall.bottom;
  const double below = fmin(fmax(level - wall.bottom, 0), diameter);
  const double above = fmin(fmax(wall.top - level, 0), diameter);
  const double width = 2 * sqrt(below * above);
  /* The smaller segment subtends `angle` at the centre. */
  const double angle = 4 * asin(sqrt(fmin(below, above) / diameter));
  const double sine = 2 * width * fabs(above - below) / (diameter * diameter);
  const double segment = diameter * diameter / 8 * angle_minus_sine(angle, sine);
  const double rest = M_PI / 4 * diameter * diameter - segment, arc = angle * diameter / 2;
  return below <= above ? (tfm_cut){level, segment, rest, width, arc}
                        : (tfm_cut){level, rest, segment, width, M_PI * diameter - arc};
}

static tfm_cut cut_pipe(const tfm_outline *outline, size_t stretch, double level) {
  (void)outline, (void)stretch;
  return cut_circle(outer_wall, level);
}

static tfm_cut cut_annulus(const tfm_outline *outline, size_t stretch, double level) {
  (void)stretch;
  const tfm_cut outer = cut_circle(outer_wall, level);
  const tfm_cut inner = cut_circle(*(const circle *)outline->shape, level);
  return (tfm_cut){level, outer.area_below - inner.area_below, outer.area_above - inner.area_above,
                   outer.width - inner.width, outer.perimeter + inner.perimeter};
}

tfm_status tfm_fit_pipe(double diameter, tfm_section *section, tfm_error *error) {
  if (!(diameter > 0 && isfinite(diameter)))
    return TFM_REFUSE(error, "geometry.diameter", "the diameter is %g m; it must be positive",
                      diameter);
  const tfm_outline outline = {.knots = (const double[]){0, 1},
                               .stretch_count = 1,
                               .cut = cut_pipe,
                               .area = M_PI / 4,
                               .perimeter = M_PI,
                               .cancellation = 1};
  return tfm_fit_outline(&outline, diameter, section, error);
}

tfm_status tfm_fit_annulus(double outer_diameter, double inner_diameter, double offset,
                           tfm_section *section, tfm_error *error) {
  if (!(outer_diameter > 0 && isfinite(outer_diameter)))
    return TFM_REFUSE(error, "geometry.outer_diameter",
                      "the outer diameter is %g m; it must be positive", outer_diameter);
  const double ratio = inner_diameter / outer_diameter;
  if (!(ratio >= 1e-9 && ratio <= 0.9999))
    return TFM_REFUSE(error, "geometry.inner_diameter",
                      "the inner diameter is %g m; it must lie between 1e-9 and 0.9999 times the "
                      "outer diameter of %g m",
                      inner_diameter, outer_diameter);
  const double gap = (1 - ratio) / 2, shift = offset / outer_diameter, touch = 4 * DBL_EPSILON;
  if (!(fabs(shift) <= gap + touch))
    return TFM_REFUSE(
        error, "geometry.offset",
        "with an offset of %g m the inner pipe cuts the outer; it may be at most %g m "
        "either way",
        offset, gap * outer_diameter);

  const circle inner_wall = {gap + shift > touch ? gap + shift : 0,
                             gap - shift > touch ? 1 - (gap - shift) : 1};
  const double diameter = inner_wall.top - inner_wall.bottom;
  double knots[4] = {0};
  size_t count = 0;
  if (inner_wall.bottom > 0) knots[++count] = inner_wall.bottom;
  if (inner_wall.top < 1) knots[++count] = inner_wall.top;
  knots[++count] = 1;
  const tfm_outline outline = {.knots = knots,
                               .stretch_count = count,
                               .knots_are_corners = true,
                               .cut = cut_annulus,
                               .shape = &inner_wall,
                               .area = M_PI / 4 * (1 - diameter) * (1 + diameter),
                               .perimeter = M_PI * (1 + diameter),
                               .cancellation = 1 + 4 * diameter / (1 - diameter)};
  return tfm_fit_outline(&outline, outer_diameter, section, error);
}
