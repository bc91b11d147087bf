/* The polynomials of one range of hold-up. */
#pragma once

#include "generator/section/outline.h"

/* Where two pieces meet. */
typedef struct tfm_joint {
  double holdup, level;
} tfm_joint;

/* Whether the piece meets the tolerances. It passes through the outline at both joints, so pieces
 * join without a step. If it does not meet them, `piece` is the straight line between the joints.
 * The moment is left for later. */
bool tfm_fit_between(const tfm_outline *outline, tfm_joint from, tfm_joint to,
                     tfm_fit_piece *piece);
