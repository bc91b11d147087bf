/* Checks a Butcher table's order conditions, and measures its region of stability. */
#include "runtime/stepping/methods/butcher.h"

#include "runtime/core/error.h"
#include "runtime/core/loops.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_STAGES = TFM_MOST_TERMS - 1, HIGHEST_ORDER = 10, TREES_UP_TO_HIGHEST = 1205 };

/* Tables are often typed with about ten digits. */
static const double TOLERANCE = 1e-9;

/* A rooted tree, which stands for one order condition: sum(b_i weights_i) = 1 / density, where
 * density = order * branch_density. ARKODE's own check stops at order six. */
typedef struct tree {
  int order, last_branch;
  double branch_density; /* the product of its branches' densities */
  double weights[MOST_STAGES], as_branch[MOST_STAGES];
} tree;

static bool holds(tree *grown, ARKodeButcherTable table, const double *weights) {
  double sum = 0;
  for (int i = 0; i < table->stages; i++) {
    sum += weights[i] * grown->weights[i];
    for (int j = 0; j <= i; j++)
      grown->as_branch[i] += table->A[i][j] * grown->weights[j];
  }
  return fabs(sum - 1 / (grown->order * grown->branch_density)) <= TOLERANCE;
}

/* Adds all trees of one order, and returns whether their conditions hold. Each is a smaller tree
 * with one more branch. Branches are added in the order of the list, so no tree is made twice. */
static bool grow(tree *trees, int *count, int order, ARKodeButcherTable table,
                 const double *weights) {
  const int known = *count;
  for (const tree *stem = trees; stem < trees + known; stem++)
    for (int index = stem->last_branch; index < known; index++) {
      const tree *branch = trees + index;
      if (stem->order + branch->order != order) continue;
      tree *grown = trees + (*count)++;
      grown->order = order;
      grown->last_branch = index;
      grown->branch_density = stem->branch_density * branch->order * branch->branch_density;
      for (int i = 0; i < table->stages; i++)
        grown->weights[i] = stem->weights[i] * branch->as_branch[i];
      if (!holds(grown, table, weights)) return false;
    }
  return true;
}

int tfm_butcher_order(ARKodeButcherTable table, const double *weights, int most) {
  tree *trees = calloc(TREES_UP_TO_HIGHEST, sizeof *trees);
  if (!trees) return -1;
  trees->order = 1;
  trees->branch_density = 1;
  for (int i = 0; i < table->stages; i++)
    trees->weights[i] = 1;
  int count = 1, order = holds(trees, table, weights);
  while (order > 0 && order < most && order < HIGHEST_ORDER &&
         grow(trees, &count, order + 1, table, weights))
    order++;
  free(trees);
  return order;
}

static tfm_status check_shape(const tfm_butcher *butcher, tfm_error *error) {
  const size_t stages = butcher->stages;
  if (stages > MOST_STAGES)
    return TFM_REFUSE(error, "time.method", "time.method has %zu stages; the limit is %d", stages,
                      MOST_STAGES);
  for (size_t i = 0; i < stages; i++) {
    double sum = 0;
    for (size_t j = 0; j < stages; j++) {
      const double entry = butcher->a[i * stages + j];
      if (j > i && entry != 0)
        return TFM_REFUSE(error, "time.method",
                          "time.method is fully implicit: a[%zu][%zu] is %g. ARKODE takes explicit "
                          "and diagonally implicit tables, with zeros above the diagonal",
                          i + 1, j + 1, entry);
      sum += entry;
    }
    if (!(fabs(sum - butcher->c[i]) <= TOLERANCE))
      return TFM_REFUSE(error, "time.method",
                        "time.method: c[%zu] is %.12g, but row %zu of a adds up to %.12g; the two "
                        "must be equal",
                        i + 1, butcher->c[i], i + 1, sum);
  }
  return TFM_OK;
}

static tfm_status check_order(ARKodeButcherTable table, const double *weights, const char *key,
                              int stated, tfm_error *error) {
  if (stated < 1 || stated > HIGHEST_ORDER)
    return TFM_REFUSE(error, "time.method", "time.method: %s is %d; it must be from 1 to %d", key,
                      stated, HIGHEST_ORDER);
  const int order = tfm_butcher_order(table, weights, stated + 1);
  if (order < 0) return TFM_NO_MEMORY(error);
  if (order == stated) return TFM_OK;
  return TFM_REFUSE(error, "time.method",
                    "time.method: %s is %d, but the table meets the conditions of order %d (to "
                    "%g). Correct the coefficients or the %s",
                    key, stated, order, TOLERANCE, key);
}

tfm_status tfm_butcher_table(const tfm_butcher *butcher, ARKodeButcherTable *table,
                             tfm_error *error) {
  TFM_TRY(check_shape(butcher, error));
  *table = ARKodeButcherTable_Create((int)butcher->stages, butcher->order, butcher->embedding_order,
                                     (double *)butcher->c, (double *)butcher->a,
                                     (double *)butcher->b, (double *)butcher->embedding);
  if (!*table) return TFM_NO_MEMORY(error);
  TFM_TRY(check_order(*table, butcher->b, "order", butcher->order, error));
  if (!butcher->embedding) return TFM_OK;
  return check_order(*table, butcher->embedding, "embedding_order", butcher->embedding_order,
                     error);
}

bool tfm_butcher_is_implicit(ARKodeButcherTable table) {
  for (int i = 0; i < table->stages; i++)
    if (table->A[i][i] != 0) return true;
  return false;
}

/* Whether |R(z)| > 1 + allowed, where R is the method's stability function. */
static bool amplifies(ARKodeButcherTable table, double complex z, double allowed) {
  double complex stages[MOST_STAGES], result = 1;
  for (int i = 0; i < table->stages; i++) {
    double complex stage = 1;
    for (int j = 0; j < i; j++)
      stage += table->A[i][j] * stages[j];
    stages[i] = z * stage / (1 - z * table->A[i][i]);
    result += table->b[i] * stages[i];
  }
  return creal(result * conj(result)) > (1 + allowed) * (1 + allowed);
}

/* How far the region of stability reaches from 0 in a direction of the complex plane. */
static double extent(ARKodeButcherTable table, double complex direction, double allowed) {
  double reach = 0, increment = 0.1;
  while (!amplifies(table, (reach + increment) * direction, allowed)) {
    reach += increment;
    if (reach > 20) increment = reach / 16;
    if (reach > 1e4) return INFINITY;
  }
  for (int halvings = 1; halvings <= 12; halvings++) {
    const double further = reach + ldexp(increment, -halvings);
    if (!amplifies(table, further * direction, allowed)) reach = further;
  }
  return reach;
}

double tfm_butcher_decay_limit(ARKodeButcherTable table) {
  return extent(table, -1, 0);
}

double tfm_butcher_wave_limit(ARKodeButcherTable table, double allowed) {
  return extent(table, I, allowed);
}
