/* Checks a Butcher table's order conditions, and measures its region of stability. */
#include "runtime/stepping/methods/butcher.h"

#include "runtime/core/error.h"
#include "runtime/core/loops.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

enum { MOST_STAGES = TFM_MOST_TERMS - 1, HIGHEST_ORDER = 10, HIGHEST_ORDER_OF_PAIR = 7 };

/* The trees up to the highest order: 1,205 of one colour, and 2,659 whose branches have two. */
enum { MOST_TREES = 2659 };

enum { BITS_OF_LIMITS = 12 };

/* Tables are often typed with about ten digits. */
static const double TOLERANCE = 1e-9;

/* A rooted tree, which stands for one order condition: sum(b_i weights_i) = 1 / density, where
 * density = order * branch_density. In an additive method each branch has the colour of one of the
 * two tables. ARKODE's own check stops at order six. */
typedef struct tree {
  int order, last_branch;
  double branch_density; /* the product of its branches' densities */
  double weights[MOST_STAGES], as_branch[2][MOST_STAGES];
} tree;

/* One table, or the two of an additive method, with the weights that are tried. */
typedef struct forest {
  int colours, count;
  ARKodeButcherTable tables[2];
  const double *weights[2];
  tree *trees;
} forest;

static bool holds(const forest *all, tree *grown) {
  for (int colour = 0; colour < all->colours; colour++) {
    ARKodeButcherTable table = all->tables[colour];
    double sum = 0;
    for (int i = 0; i < table->stages; i++) {
      sum += all->weights[colour][i] * grown->weights[i];
      for (int j = 0; j <= i; j++)
        grown->as_branch[colour][i] += table->A[i][j] * grown->weights[j];
    }
    if (!(fabs(sum - 1 / (grown->order * grown->branch_density)) <= TOLERANCE)) return false;
  }
  return true;
}

/* Adds all trees of one order, and returns whether their conditions hold. Each is a smaller tree
 * with one more branch. Branches are added in the order of the list, so no tree is made twice. */
static bool grow(forest *all, int order) {
  const int known = all->count;
  for (const tree *stem = all->trees; stem < all->trees + known; stem++)
    for (int index = stem->last_branch; index < known * all->colours; index++) {
      const tree *branch = all->trees + index / all->colours;
      if (stem->order + branch->order != order) continue;
      tree *grown = all->trees + all->count++;
      grown->order = order;
      grown->last_branch = index;
      grown->branch_density = stem->branch_density * branch->order * branch->branch_density;
      for (int i = 0; i < all->tables[0]->stages; i++)
        grown->weights[i] = stem->weights[i] * branch->as_branch[index % all->colours][i];
      if (!holds(all, grown)) return false;
    }
  return true;
}

static int order_of(forest all, int most) {
  tree *root = all.trees = calloc(MOST_TREES, sizeof *root);
  if (!root) return -1;
  root->order = all.count = 1;
  root->branch_density = 1;
  for (int i = 0; i < all.tables[0]->stages; i++)
    root->weights[i] = 1;
  int order = holds(&all, root);
  while (order > 0 && order < most && grow(&all, order + 1))
    order++;
  free(root);
  return order;
}

int tfm_butcher_order(ARKodeButcherTable table, const double *weights, int most) {
  return order_of((forest){.colours = 1, .tables = {table}, .weights = {weights}},
                  MIN(most, HIGHEST_ORDER));
}

int tfm_additive_order(ARKodeButcherTable first, ARKodeButcherTable second, bool embedded) {
  const int most = embedded ? MIN(first->p, second->p) : MIN(first->q, second->q);
  if (most == 0) return 0;
  const forest pair = {
      .colours = 2,
      .tables = {first, second},
      .weights = {embedded ? first->d : first->b, embedded ? second->d : second->b}};
  return order_of(pair, MIN(most, HIGHEST_ORDER_OF_PAIR));
}

static tfm_status check_shape(const tfm_butcher *butcher, const char *key, tfm_error *error) {
  const size_t stages = butcher->stages;
  if (stages == 0 || stages > MOST_STAGES)
    return TFM_REFUSE(error, key, "%s has %zu stages; the limit is %d", key, stages, MOST_STAGES);
  for (size_t i = 0; i < stages; i++) {
    double sum = 0;
    for (size_t j = 0; j < stages; j++) {
      const double entry = butcher->a[i * stages + j];
      if (j > i && entry != 0)
        return TFM_REFUSE(error, key,
                          "%s is fully implicit: a[%zu][%zu] is %g. ARKODE takes explicit "
                          "and diagonally implicit tables, with zeros above the diagonal",
                          key, i + 1, j + 1, entry);
      sum += entry;
    }
    if (!(fabs(sum - butcher->c[i]) <= TOLERANCE))
      return TFM_REFUSE(error, key,
                        "%s: c[%zu] is %.12g, but row %zu of a adds up to %.12g; the two "
                        "must be equal",
                        key, i + 1, butcher->c[i], i + 1, sum);
  }
  return TFM_OK;
}

static tfm_status check_order(ARKodeButcherTable table, bool embedded, const char *key,
                              tfm_error *error) {
  const char *member = embedded ? "embedding_order" : "order";
  const int stated = embedded ? table->p : table->q;
  if (stated < 1 || stated > HIGHEST_ORDER)
    return TFM_REFUSE(error, key, "%s: %s is %d; it must be from 1 to %d", key, member, stated,
                      HIGHEST_ORDER);
  const int order = tfm_butcher_order(table, embedded ? table->d : table->b, stated + 1);
  if (order < 0) return TFM_NO_MEMORY(error);
  if (order == stated) return TFM_OK;
  return TFM_REFUSE(error, key,
                    "%s: %s is %d, but the table meets the conditions of order %d (to "
                    "%g). Correct the coefficients or the %s",
                    key, member, stated, order, TOLERANCE, member);
}

tfm_status tfm_butcher_table(const tfm_butcher *butcher, const char *key, ARKodeButcherTable *table,
                             tfm_error *error) {
  TFM_TRY(check_shape(butcher, key, error));
  *table = ARKodeButcherTable_Create((int)butcher->stages, butcher->order, butcher->embedding_order,
                                     (double *)butcher->c, (double *)butcher->a,
                                     (double *)butcher->b, (double *)butcher->embedding);
  if (!*table) return TFM_NO_MEMORY(error);
  TFM_TRY(check_order(*table, false, key, error));
  return butcher->embedding ? check_order(*table, true, key, error) : TFM_OK;
}

bool tfm_butcher_ends_on_solution(ARKodeButcherTable table) {
  for (int j = 0; j < table->stages; j++)
    if (table->A[table->stages - 1][j] != table->b[j]) return false;
  return true;
}

bool tfm_butcher_is_implicit(ARKodeButcherTable table) {
  for (int i = 0; i < table->stages; i++)
    if (table->A[i][i] != 0) return true;
  return false;
}

double complex tfm_butcher_amplification(ARKodeButcherTable table, double complex z) {
  double complex stages[MOST_STAGES], result = 1;
  for (int i = 0; i < table->stages; i++) {
    double complex stage = 1;
    for (int j = 0; j < i; j++)
      stage += table->A[i][j] * stages[j];
    stages[i] = z * stage / (1 - z * table->A[i][i]);
    result += table->b[i] * stages[i];
  }
  return result;
}

static bool amplifies(ARKodeButcherTable table, double complex z, double allowed) {
  const double complex result = tfm_butcher_amplification(table, z);
  return creal(result * conj(result)) > (1 + allowed) * (1 + allowed);
}

double tfm_butcher_reach(ARKodeButcherTable table, double complex direction, double allowed,
                         int bits) {
  double reach = 0, increment = 0.1;
  while (!amplifies(table, (reach + increment) * direction, allowed)) {
    reach += increment;
    if (reach > 20) increment = reach / 16;
    if (reach > 1e4) return INFINITY;
  }
  for (int halvings = 1; halvings <= bits; halvings++) {
    const double further = reach + ldexp(increment, -halvings);
    if (!amplifies(table, further * direction, allowed)) reach = further;
  }
  return reach;
}

double tfm_butcher_decay_limit(ARKodeButcherTable table) {
  return tfm_butcher_reach(table, -1, 0, BITS_OF_LIMITS);
}

double tfm_butcher_wave_limit(ARKodeButcherTable table, double allowed) {
  return tfm_butcher_reach(table, I, allowed, BITS_OF_LIMITS);
}
