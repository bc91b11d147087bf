/* A duct's cross-section. */
#ifndef TWOFLUID_SECTION_H
#define TWOFLUID_SECTION_H

#include <stddef.h>

enum { TFM_FIT_TERMS = 16 };

/* Polynomials, lowest power first, in x = (holdup - centre) * scale, for from <= holdup < to.
 * Lengths are in units of the duct's height. */
typedef struct tfm_fit_piece {
  double from, to, centre, scale;
  double level[TFM_FIT_TERMS];
  /* The exact integral of `level` over hold-up, from 0. Energy conservation rests on this. */
  double moment[TFM_FIT_TERMS + 1];
  double width[TFM_FIT_TERMS];     /* of the interface */
  double perimeter[TFM_FIT_TERMS]; /* of the wall under the lower fluid */
} tfm_fit_piece;

typedef struct tfm_section {
  /* A 2D channel is one metre wide: its area equals its height and its perimeter is 2. */
  double height, area, perimeter;
  /* They rise from 0 to 1 without a gap; the last one also holds 1. None at constant width. */
  size_t piece_count;
  const tfm_fit_piece *pieces;
} tfm_section;

#endif
