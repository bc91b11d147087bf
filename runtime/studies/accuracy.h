/* Studies of error against cost. docs/integrators.md describes them. Each leaves the rows that it
 * has finished in the findings, also when it is stopped. */
#pragma once

#include "runtime/studies/trial.h"

enum { TFM_MOST_CHOICES = 64 };

typedef struct tfm_numbers {
  size_t count;
  double values[TFM_MOST_CHOICES];
} tfm_numbers;

/* Every combination is run. An empty list stands for the case's own choice. */
typedef struct tfm_comparison {
  size_t method_count, relaxation_count;
  const char *methods[TFM_MOST_CHOICES];
  bool relaxations[2];
  tfm_numbers steps, tolerances;
} tfm_comparison;

/* Refuses an unknown method, and tolerances that none of the methods can take. */
tfm_status tfm_check_comparison(const tfm_case *setup, const tfm_comparison *comparison,
                                tfm_error *error);

/* Adds its runs and its reference to the findings; call it once for each `conserve` form. */
tfm_status tfm_compare(const tfm_bench *bench, const tfm_comparison *comparison, tfm_error *error);

/* Over falling `steps`; if there are none, over `levels` halvings from near the stability limit. */
tfm_status tfm_converge_in_time(const tfm_bench *bench, tfm_numbers steps, size_t levels,
                                tfm_error *error);

/* Gives the same case on another grid. It must last until the next call. */
typedef tfm_status tfm_regrid(size_t cells, tfm_bench *bench, void *context, tfm_error *error);

/* Over rising numbers of cells: at least two with an exact solution, and three without. */
tfm_status tfm_converge_in_space(const tfm_bench *bench, tfm_numbers cells, tfm_regrid *regrid,
                                 void *context, tfm_error *error);
