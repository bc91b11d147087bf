/* A cross-section as a function of level, which is how shapes are known. Kernels need it as a
 * function of hold-up. All lengths here are in units of the duct's height. */
#pragma once

#include <stdbool.h>
#include <twofluid/section.h>
#include <twofluid/status.h>

/* The duct cut at one level. Each area keeps its relative accuracy as it goes to zero. */
typedef struct tfm_cut {
  double level, area_below, area_above, width, perimeter;
} tfm_cut;

typedef struct tfm_outline tfm_outline;

struct tfm_outline {
  /* Levels that rise from 0 to 1. The wall is smooth on each stretch between two of them. */
  const double *knots;
  size_t stretch_count;
  bool knots_are_corners; /* or else most of them only divide a smooth wall */
  tfm_cut (*cut)(const tfm_outline *outline, size_t stretch, double level);
  const void *shape;
  double area, perimeter;
  double cancellation; /* by how much subtraction magnifies rounding in areas and widths */
};

/* The stretch that holds `level`. At a knot it is the one above or the one below, as asked. */
size_t tfm_stretch_at(const tfm_outline *outline, double level, bool above);
tfm_cut tfm_cut_at(const tfm_outline *outline, double level, bool above);

/* The cut's hold-up less `holdup`, without cancellation near the roof. */
double tfm_holdup_beyond(const tfm_outline *outline, const tfm_cut *cut, double holdup);

/* The cut between `low` and `high` whose hold-up is within `tolerance` of the one asked for, or as
 * near as levels can be told apart. */
tfm_cut tfm_cut_holding(const tfm_outline *outline, double holdup, double tolerance, tfm_cut low,
                        double high);

/* Where two pieces meet. */
typedef struct tfm_wall_joint {
  double holdup, level;
} tfm_wall_joint;

/* Fits the polynomials of one range of hold-up, and says whether they meet the tolerances. The
 * piece passes through the outline at both joints, so pieces join without a step. If it does not
 * meet them, `piece` is the straight line between the joints. The moment is left for later. */
bool tfm_fit_between(const tfm_outline *outline, tfm_wall_joint from, tfm_wall_joint to,
                     tfm_fit_piece *piece);

tfm_status tfm_fit_outline(const tfm_outline *outline, double height, tfm_section *section,
                           tfm_error *error);
