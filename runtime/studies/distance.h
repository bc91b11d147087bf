/* The fields of a run's last state, and how far they are from another run's or from exact ones. */
#pragma once

#include "runtime/stepping/control.h"

typedef enum tfm_norm { TFM_L2, TFM_L1, TFM_MAX, TFM_NORM_COUNT } tfm_norm;

extern const char *const tfm_norm_names[TFM_NORM_COUNT];

/* The compared fields begin with these. The case's own, such as tracers, follow. */
enum {
  TFM_COMPARED_HOLDUP,
  TFM_COMPARED_U_UPPER,
  TFM_COMPARED_U_LOWER,
  TFM_COMPARED_PRESSURE,
  TFM_MOST_COMPARED = 4 + 64
};

typedef struct tfm_compared_field {
  tfm_quantity about;     /* its texts are the kernels' */
  double *values, *exact; /* the second may be NULL */
} tfm_compared_field;

/* It has no fields if the run did not finish. */
typedef struct tfm_final_state {
  size_t cells, count;
  int order;     /* in space */
  double *faces; /* their places */
  bool equal_cells;
  double speed; /* what velocities are measured against: max(sqrt(g H), |u|) */
  tfm_compared_field fields[TFM_MOST_COMPARED];
} tfm_final_state;

/* False without memory. Release it in either case. */
bool tfm_final_state_take(tfm_solver *solver, const tfm_case *setup, tfm_final_state *state);
void tfm_final_state_release(tfm_final_state *state);

bool tfm_has_exact_field(const tfm_model *model);

/* Means along the duct, or largest values, of the differences. `whole` takes the hold-up and the
 * two velocities over `speed` together. `fields` are in SI units. What is not known is NaN. */
typedef struct tfm_distance {
  double whole, fields[TFM_MOST_COMPARED];
} tfm_distance;

/* At the points of `state`. `finer` has at least as many cells, and divides unequal ones into equal
 * parts. With NULL it is the exact solution. A velocity counts only where its fluid is present. */
tfm_distance tfm_distance_between(const tfm_final_state *state, const tfm_final_state *finer,
                                  tfm_norm norm);

#define TFM_ROUND_OFF 1e-14 /* in a distance, relative to the size of the fields */

/* The distance in a field that round-off may cause. */
double tfm_round_off_in(const tfm_final_state *state, size_t field);
