/* A state holds the unknowns of the whole duct, and then each field between its ghost values. */
#pragma once

#include "runtime/core/loops.h"

enum { TFM_MOST_UNKNOWN_FIELDS = 64 };

typedef struct tfm_layout {
  size_t cells, scalars, fields, stride, size;
  tfm_span parts[1 + TFM_MOST_UNKNOWN_FIELDS]; /* the scalars' is whole blocks */
} tfm_layout;

/* False if there are too many fields. */
bool tfm_layout_of(tfm_table unknowns, size_t cells, tfm_layout *layout);
