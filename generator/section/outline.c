/* Evaluates an outline at a level, and finds the level that has a given hold-up. */
#include "generator/section/outline.h"

#include <math.h>

#include "runtime/core/grid.h"

size_t tfm_stretch_at(const tfm_outline *outline, double level, bool above) {
  const double limit = above ? level : nextafter(level, -INFINITY);
  return tfm_count_up_to(outline->knots + 1, outline->stretch_count - 1, limit);
}

tfm_cut tfm_cut_at(const tfm_outline *outline, double level, bool above) {
  return outline->cut(outline, tfm_stretch_at(outline, level, above), level);
}

double tfm_holdup_beyond(const tfm_outline *outline, const tfm_cut *cut, double holdup) {
  return holdup <= 0.5 ? cut->area_below / outline->area - holdup
                       : (1 - holdup) - cut->area_above / outline->area;
}

/* Newton's method, kept inside a bracket: the width is the area's derivative. */
tfm_cut tfm_cut_holding(const tfm_outline *outline, double holdup, double tolerance, tfm_cut low,
                        double high) {
  enum { NEWTON_STEPS = 12, MOST_STEPS = 120 };
  double bottom = low.level, top = high;
  tfm_cut cut = low;
  for (int step = 0; step < MOST_STEPS; step++) {
    const double excess = tfm_holdup_beyond(outline, &cut, holdup);
    if (fabs(excess) <= tolerance) break;
    *(excess < 0 ? &bottom : &top) = cut.level;
    double level = cut.width > 0 ? cut.level - excess * outline->area / cut.width : top;
    if (level == cut.level) break;
    if (step >= NEWTON_STEPS || level <= bottom || level >= top) level = (bottom + top) / 2;
    if (level <= bottom || level >= top) break;
    cut = tfm_cut_at(outline, level, true);
  }
  return cut;
}
