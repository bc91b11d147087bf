/* The Jacobian of a model's rates, as generated code gives it.
 *
 * A quantity is a row of the model's unknowns, or one of `derived` numbers that follow those. A
 * derived number depends on the unknowns, and rates depend on it: a sum along the duct, say. The
 * time has no column and the budget's lines have no rows. */
#ifndef TWOFLUID_JACOBIAN_H
#define TWOFLUID_JACOBIAN_H

#include <twofluid/model.h>

/* At each point i, partials[array][i] is the derivative of the row at i by the column at
 * i + offset. Where the row is one number, the points add up. */
typedef struct tfm_diagonal {
  int row, column, offset, array;
  bool last_face; /* it has one point more than there are cells */
} tfm_diagonal;

/* As a column, it discards all that the diagonals and earlier entries gave that point's row. */
enum { TFM_NEW_ROW = -1 };

/* A column may also be a field that some instances have scattered. The entries that have it as
 * their row stand together, and say what it depends on: at their `row_point`, or at every point
 * onwards. */
#define TFM_SCATTER(number) (-2 - 2 * (number))
#define TFM_SCATTER_ONWARDS(number) (-3 - 2 * (number))

typedef struct tfm_entry {
  int row, column;
  ptrdiff_t row_point, column_point;
  double value;
} tfm_entry;

/* What lies beyond an end that is not periodic: the field's mirror image with this sign, or else
 * the quantity `value`, if that is not 0. */
typedef struct tfm_image {
  int sign, value;
} tfm_image;

typedef enum tfm_jacobian_kind { TFM_WHOLE, TFM_STIFF_PART, TFM_COMPACT } tfm_jacobian_kind;

typedef struct tfm_jacobian {
  tfm_routine *evaluate; /* fills the context's `partials` and `entries`, and spoils its `rate` */
  tfm_routine *explicit_rates, *stiff_rates; /* with TFM_STIFF_PART; they add up to `rates` */
  const tfm_diagonal *diagonals;
  const tfm_image *images; /* left and right, for each field */
  int diagonal_count, arrays, entries, totals, derived;
  /* The first derived numbers belong to the ends. They see only mirror images beyond them. */
  int of_ends;
  /* Of the whole one: a cheaper and narrower one for Newton's method, which leaves out limiters and
   * other minor terms, but keeps the masses. It may be NULL. */
  const struct tfm_jacobian *compact;
} tfm_jacobian;

#endif
