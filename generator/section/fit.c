/* Divides the range of hold-up into as few pieces as meet the tolerances. */
#include "generator/section/outline.h"
#include "runtime/core/error.h"
#include "runtime/core/growth.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_PIECES = 40000 };

/* Bisection ends here, with a straight piece, at a wall or a corner that it cannot resolve. */
#define NARROWEST_PIECE 1e-13

/* Piece i ends at ends[i]. */
typedef struct division {
  const tfm_outline *outline;
  tfm_fit_piece *pieces;
  tfm_wall_joint *ends;
  size_t count;
} division;

static const tfm_wall_joint floor_joint = {0, 0}, roof_joint = {1, 1};

static tfm_status append(division *list, const tfm_fit_piece *piece, tfm_wall_joint end,
                         tfm_error *error) {
  if (list->count == MOST_PIECES)
    return TFM_REFUSE(error, "geometry",
                      "the cross-section has too much detail to fit in %d pieces; describe it by "
                      "fewer points or a smoother width",
                      MOST_PIECES);
  if (!tfm_make_room(&list->pieces, list->count, sizeof *piece) ||
      !tfm_make_room(&list->ends, list->count, sizeof end))
    return TFM_NO_MEMORY(error);
  list->pieces[list->count] = *piece;
  list->ends[list->count++] = end;
  return TFM_OK;
}

static tfm_wall_joint joint_between(const tfm_outline *outline, tfm_wall_joint from,
                                    tfm_wall_joint to, double holdup) {
  const tfm_cut low = tfm_cut_at(outline, from.level, true);
  const double tolerance = DBL_EPSILON * fmin(holdup, 1 - holdup);
  return (tfm_wall_joint){holdup, tfm_cut_holding(outline, holdup, tolerance, low, to.level).level};
}

static tfm_status divide(division *list, tfm_wall_joint from, tfm_wall_joint to, tfm_error *error) {
  const double span = to.holdup - from.holdup;
  tfm_fit_piece piece;
  if (tfm_fit_between(list->outline, from, to, &piece) || span <= NARROWEST_PIECE)
    return append(list, &piece, to, error);
  /* The whole duct goes into thirds, so that flows about half full stay inside one piece. */
  const int parts = span == 1 ? 3 : 2;
  tfm_wall_joint start = from;
  for (int part = 1; part < parts; part++) {
    const tfm_wall_joint end =
        joint_between(list->outline, start, to, from.holdup + span * part / parts);
    TFM_TRY(divide(list, start, end, error));
    start = end;
  }
  return divide(list, start, to, error);
}

static tfm_status divide_at_corners(division *list, tfm_error *error) {
  const tfm_outline *outline = list->outline;
  tfm_wall_joint start = floor_joint;
  for (size_t i = 1; outline->knots_are_corners && i < outline->stretch_count; i++) {
    const tfm_cut cut = outline->cut(outline, i, outline->knots[i]);
    const double holdup = cut.area_below <= cut.area_above ? cut.area_below / outline->area
                                                           : 1 - cut.area_above / outline->area;
    /* A stretch that holds nothing, to round-off, gets no piece. */
    if (holdup - start.holdup < DBL_EPSILON || holdup > 1 - DBL_EPSILON) continue;
    const tfm_wall_joint corner = {holdup, cut.level};
    TFM_TRY(divide(list, start, corner, error));
    start = corner;
  }
  return divide(list, start, roof_joint, error);
}

/* Merges each piece with as many of the next as the tolerances allow. The number is found by
 * doubling a step until it fails, and then halving it. */
static void merge(division *list) {
  size_t kept = 0;
  for (size_t last = 0; last < list->count; last++) {
    const tfm_wall_joint start = kept ? list->ends[kept - 1] : floor_joint;
    tfm_fit_piece widest = list->pieces[last], wider;
    bool doubling = true;
    for (size_t step = 1; step > 0; step = doubling ? 2 * step : step / 2) {
      if (last + step < list->count &&
          tfm_fit_between(list->outline, start, list->ends[last + step], &wider)) {
        widest = wider;
        last += step;
      } else {
        doubling = false;
      }
    }
    list->pieces[kept] = widest;
    list->ends[kept++] = list->ends[last];
  }
  list->count = kept;
}

static long double moment_at(const tfm_fit_piece *piece, double holdup) {
  const long double x = ((long double)holdup - piece->centre) * piece->scale;
  long double value = 0;
  for (int k = TFM_FIT_TERMS; k >= 0; k--)
    value = value * x + piece->moment[k];
  return value;
}

/* Fills each piece's moment, the integral of the level over the hold-up from 0. */
static void integrate_levels(tfm_fit_piece *pieces, size_t count) {
  long double so_far = 0;
  for (tfm_fit_piece *piece = pieces; piece < pieces + count; piece++) {
    for (int k = 0; k < TFM_FIT_TERMS; k++)
      piece->moment[k + 1] = piece->level[k] / ((k + 1) * piece->scale);
    piece->moment[0] = (double)(so_far - moment_at(piece, piece->from));
    so_far = moment_at(piece, piece->to);
  }
}

tfm_status tfm_fit_outline(const tfm_outline *outline, double height, tfm_section *section,
                           tfm_error *error) {
  const double area = outline->area * height * height, perimeter = outline->perimeter * height;
  if (!(isnormal(area) && isnormal(outline->area) && area > 0 && isfinite(perimeter)))
    return TFM_REFUSE(error, "geometry",
                      "the cross-section's area comes to %g m2; check its sizes and their units",
                      area);
  division list = {.outline = outline};
  const tfm_status status = divide_at_corners(&list, error);
  if (status == TFM_OK) {
    merge(&list);
    integrate_levels(list.pieces, list.count);
    *section = (tfm_section){height, area, perimeter, list.count, list.pieces};
  } else {
    free(list.pieces);
  }
  free(list.ends);
  return status;
}
