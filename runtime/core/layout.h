/* A state holds the unknowns of the whole duct, and then each field between its ghost values. A
 * network's counts every part of its subsystems as a field. */
#pragma once

#include "runtime/core/loops.h"

enum { TFM_MOST_UNKNOWN_FIELDS = 64 };

typedef struct tfm_layout {
  size_t cells, scalars, fields, stride, size;
  size_t values;   /* of the fields on all cells, for a mean */
  tfm_span *parts; /* the scalars', which is whole blocks, and then each field's */
} tfm_layout;

/* False without memory. The caller frees `parts`. */
bool tfm_layout_of(tfm_table unknowns, size_t cells, tfm_layout *layout);
